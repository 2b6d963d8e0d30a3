// Finding and loading a plugin's shared library.
#pragma once

#include <sheaf/plugin.h>
#include <sheaf/config.hpp>

#include <filesystem>

namespace sheaf::detail {

struct Library {
    std::filesystem::path path;
    /// Never null. The library stays mapped until the process ends.
    const sheaf_plugin* descriptor = nullptr;
};

/// Loads `plugin.library`, or takes `plugin.descriptor`, and checks that this host can use the
/// descriptor. Throws `plugin`, with the cause and the paths tried.
Library load_library(const PluginConfig& plugin, const Config& config);

}  // namespace sheaf::detail
