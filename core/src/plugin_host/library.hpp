// Loading a plugin's shared library.
#pragma once

#include <sheaf/plugin.h>

#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

namespace sheaf::detail {

/// Why a plugin cannot be used. Whoever knows its entry in the configuration makes an Error of it.
struct PluginFailure : std::runtime_error {
    explicit PluginFailure(const std::string& message, std::optional<std::string> pointer = {})
        : std::runtime_error(message), option(std::move(pointer)) {}

    /// The JSON Pointer of the option that is at fault, if one is.
    std::optional<std::string> option;
};

struct Library {
    /// Empty for a plugin that is linked into the host.
    std::filesystem::path path;
    /// This host can use it. The library stays mapped until the process ends.
    const sheaf_plugin* descriptor = nullptr;
};

/// Both throw PluginFailure.
Library load_library(const std::filesystem::path& path);
Library linked_library(const sheaf_plugin& descriptor);

}  // namespace sheaf::detail
