// A plugin's library without an instance of it, for tools that write a configuration.
#pragma once

#include <sheaf/config.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf {

/// Of a Config, it uses `plugin_paths`, `base_directory` and `log`.
class PluginLibrary {
public:
    /// The bare names of the plugins on the plugin path, sorted.
    static std::vector<std::string> names(const Config& config);

    /// Loads the entry's `library`, or takes its `descriptor`. Throws `plugin`.
    PluginLibrary(const PluginConfig& entry, const Config& config);

    /// Empty if the plugin takes any options.
    [[nodiscard]] std::string_view options_schema() const noexcept;
    /// Throws `config` unless the entry's options fit that schema.
    void check_options(const PluginConfig& entry, const Config& config) const;

    [[nodiscard]] bool can_describe() const noexcept;
    /// The JSON of <sheaf/abi/describe.h>, or nothing if the source is not for this plugin. It may
    /// wait. Throws `config` if the entry's options keep the plugin from being asked, and `plugin`
    /// if the source is for this plugin but cannot be described.
    [[nodiscard]] std::optional<std::string> describe(std::string_view source,
                                                      const PluginConfig& entry,
                                                      const Config& config) const;

private:
    const sheaf_plugin* descriptor_ = nullptr;
};

}  // namespace sheaf
