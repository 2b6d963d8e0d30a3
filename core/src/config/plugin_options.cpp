#include "config/plugin_options.hpp"

#include "config/plugin_source.hpp"
#include "config/schema.hpp"
#include "json/check.hpp"

namespace sheaf::detail {
namespace {

std::string owner(const PluginConfig& plugin) {
    return plugin.name.empty() ? "plugin: " : "plugin " + quote(plugin.name) + ": ";
}

std::string without_secrets(const PluginConfig& plugin, std::string_view message) {
    return plugin.source ? plugin.source->variables->hide(message) : std::string(message);
}

bool is_as_written(const PluginConfig& plugin) {
    return plugin.source && plugin.source->options_json == plugin.options;
}

Error error_of(const PluginConfig& plugin, const SettingError& fault) {
    if (is_as_written(plugin)) {
        const auto& source = *plugin.source;
        return {ErrorCode::config,
                describe(fault, source.file, source.options, owner(plugin), "options")};
    }
    const auto options =
        check_json(plugin.options, max_config_depth) ? Json("{}") : Json(plugin.options);
    return {ErrorCode::config, describe(fault, "", json_tree(options), owner(plugin), "options")};
}

Node::Entry options_tree(const PluginConfig& plugin) {
    if (is_as_written(plugin)) {
        return plugin.source->options;
    }
    if (const auto error = check_json(plugin.options, max_config_depth)) {
        throw SettingError("", error->what());
    }
    if (Json(plugin.options).type() != Json::Type::object) {
        throw SettingError("", "expected a JSON object");
    }
    return json_tree(Json(plugin.options));
}

}  // namespace

std::string checked_options(const PluginConfig& plugin, const char* schema,
                            const std::filesystem::path& base_directory, RequiredKeys required) {
    if (schema != nullptr) {
        if (const auto error = check_json(schema, 2 * max_config_depth)) {
            throw plugin_error(plugin,
                               std::string("its options_schema is broken: ") + error->what());
        }
    }
    try {
        return conform(options_tree(plugin), Json(schema != nullptr ? schema : ""), base_directory,
                       required);
    } catch (const SettingError& fault) {
        throw error_of(plugin, fault);
    }
}

Error option_error(const PluginConfig& plugin, std::string_view pointer, std::string_view message) {
    return error_of(plugin, SettingError(std::string(pointer), without_secrets(plugin, message)));
}

Error plugin_error(const PluginConfig& plugin, std::string_view message) {
    const auto text = owner(plugin) + without_secrets(plugin, message);
    return {ErrorCode::plugin,
            plugin.source ? at_line(plugin.source->file, plugin.source->line, text) : text};
}

}  // namespace sheaf::detail
