// What `--stats` and `--explain` write.
#pragma once

#include <sheaf/observe.hpp>

#include <string>

namespace sheaf::cli {

/// One JSON object. `lines` and `failed` count results, among them those of unreadable lines.
std::string stats_json(const Stats& stats, std::uint64_t lines, std::uint64_t failed);

/// Several lines, for a person.
std::string explain(const BatchReport& batch);

}  // namespace sheaf::cli
