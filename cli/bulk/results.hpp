// Bulks and effects as the commands print them: one JSON object each.
#pragma once

#include <sheaf/bulk_result.hpp>

#include <string>

namespace sheaf::cli {

/// `failure` is what the call itself threw, for example for an effect with `throw_on_error`.
std::string to_json(const BulkResult& result, const std::optional<Error>& failure);
std::string to_json(const ResumeResult& result);
std::string to_json(const StoredEffect& effect);

/// Prints the errors of failed effects to standard error, and returns how many effects failed.
std::size_t print_failures(const std::vector<EffectReport>& reports);

}  // namespace sheaf::cli
