// Any bytes as a configuration file: it loads, or it fails with its name and no secret.
#include "config/plugin_options.hpp"
#include "config/validate.hpp"
#include "json/check.hpp"

#include <fuzz/fuzz.hpp>

#include <sheaf/json.hpp>

#include <string>

namespace {

using namespace sheaf;
using fuzz::require;

/// libFuzzer learns the strings that a program compares, so only this test ever searches for it.
constexpr std::string_view secret = "k7Qz-93xW-hush";

constexpr const char* schema = R"({"type": "object", "properties": {
    "path": {"type": "string", "format": "path"},
    "port": {"type": "integer", "minimum": 1, "maximum": 65535, "default": 80},
    "ratio": {"type": "number"},
    "wait": {"format": "duration", "default": "2s"},
    "room": {"type": ["boolean", "string"], "format": "size"},
    "mode": {"enum": ["fast", "safe", 3, true, null]},
    "any": {},
    "tags": {"type": ["string", "array"], "items": {"type": ["integer", "string"]}},
    "tables": {"type": "object", "additionalProperties": {
        "type": "object", "required": ["key"], "properties": {"key": {"type": "string"}}}}}})";

void set_variable(const char* name, std::string_view value) {
#ifdef _WIN32
    _putenv_s(name, std::string(value).c_str());
#else
    setenv(name, std::string(value).c_str(), 1);
#endif
}

void check_error(const Error& error, std::string_view input) {
    const std::string_view message = error.what();
    require(error.code() == ErrorCode::config, "a bad file is a config error");
    require(message.starts_with("app.yaml:"), "an error starts with the file");
    // A plugin's name is shown on purpose.
    require(message.find(secret) == std::string_view::npos ||
                input.find("hush") != std::string_view::npos ||
                message.find("plugin \"") < message.find(secret) ||
                message.find("are named") < message.find(secret),
            "no error holds an expanded value");
}

void check_options(PluginConfig plugin, const Config& config, std::string_view input) {
    require(!detail::check_json(plugin.options), "options are valid JSON");
    require(detail::checked_options(plugin, nullptr, config.base_directory) == plugin.options,
            "without a schema, options arrive as the loader read them");
    plugin.name = "";
    std::string checked;
    try {
        checked = detail::checked_options(plugin, schema, config.base_directory);
    } catch (const Error& error) {
        check_error(error, input);
        return;
    }
    require(!detail::check_json(checked), "checked options are valid JSON");
    const auto port = Json(checked)["port"].integer();
    require(port >= 1 && port <= 65535, "a number is in its range");
    require(Json(checked)["wait"].integer() >= 0, "a duration is whole and not negative");

    const PluginConfig in_code{.options = checked};
    require(detail::checked_options(in_code, schema, config.base_directory) == checked,
            "checking checked options changes nothing");
}

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    set_variable("SECRET", secret);
    set_variable("PORT", "010");
    const auto input = fuzz::text_of(data, size);
    Config config;
    try {
        config = Config::parse(input, "app.yaml", 16384);
    } catch (const Error& error) {
        check_error(error, input);
        return 0;
    }
    detail::validate(config);
    for (const auto& plugin : config.plugins) {
        check_options(plugin, config, input);
    }
    return 0;
}
