// A plugin entry's options, checked against the schema in its descriptor.
#pragma once

#include "config/schema.hpp"

#include <sheaf/config.hpp>
#include <sheaf/error.hpp>

#include <filesystem>
#include <string>
#include <string_view>

namespace sheaf::detail {

/// The options as the plugin gets them: a JSON object with defaults filled in and formats applied.
/// `schema` may be null. Throws `config`.
std::string checked_options(const PluginConfig& plugin, const char* schema,
                            const std::filesystem::path& base_directory,
                            RequiredKeys required = RequiredKeys::must_exist);

/// A `config` error about the option at that JSON Pointer, with its file and line if it has them.
Error option_error(const PluginConfig& plugin, std::string_view pointer, std::string_view message);

/// A `plugin` error about the entry as a whole. Both put the entry's name before the message, and
/// "${NAME}" in place of any value in it that came from the environment.
Error plugin_error(const PluginConfig& plugin, std::string_view message);

}  // namespace sheaf::detail
