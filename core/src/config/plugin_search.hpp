// From a plugin entry's `library` to a file.
#pragma once

#include <sheaf/config.hpp>

#include <filesystem>
#include <string>
#include <vector>

namespace sheaf::detail {

/// Throws `plugin`, with the paths that were tried.
std::filesystem::path find_library(const PluginConfig& plugin, const Config& config);

/// The bare names that `find_library` would find, sorted.
std::vector<std::string> library_names(const Config& config);

}  // namespace sheaf::detail
