// From a plugin entry's `library` to a file.
#pragma once

#include <sheaf/config.hpp>

#include <filesystem>

namespace sheaf::detail {

/// Throws `plugin`, with the paths that were tried.
std::filesystem::path find_library(const PluginConfig& plugin, const Config& config);

}  // namespace sheaf::detail
