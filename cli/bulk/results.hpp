// Bulks and effects as the commands print them: one JSON object each.
#pragma once

#include <sheaf/bulk_result.hpp>

#include <string>

namespace sheaf::cli {

/// `failure` is what failed the call itself: a refusal, or an effect with `throw_on_error`.
std::string to_json(const BulkResult& result, const std::optional<Error>& failure);
std::string to_json(const ResumeResult& result);
std::string to_json(const StoredEffect& effect);

/// Tells on standard error of each that failed, and returns their number.
std::size_t complain_of(const std::vector<EffectReport>& reports);

}  // namespace sheaf::cli
