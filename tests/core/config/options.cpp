// A plugin's options, checked against its schema.
#include "config/plugin_options.hpp"
#include "reading.hpp"

using namespace sheaf;
using namespace sheaf::test;

namespace {

constexpr const char* sample_schema = R"({"type": "object", "properties": {
    "text": {"type": "string"},
    "port": {"type": "integer", "minimum": 1, "maximum": 65535},
    "ratio": {"type": "number", "minimum": 0.5},
    "on": {"type": "boolean"},
    "path": {"type": "string", "format": "path"},
    "wait": {"type": "integer", "format": "duration", "maximum": 60000},
    "room": {"type": ["boolean", "string"], "format": "size"},
    "mode": {"enum": ["off", "full", 2, "3"]},
    "either": {"type": ["string", "integer", "boolean", "null"]},
    "fields": {"type": ["string", "array"], "items": {"type": "string"}},
    "headers": {"type": "object", "additionalProperties": {"type": "string"}},
    "tables": {"type": "object", "additionalProperties": {
        "type": "object", "required": ["key"], "properties": {"key": {"type": "string"}}}},
    "open": {"properties": {"n": {"type": "integer"}}, "additionalProperties": true}}})";

/// The entry is on lines 2 and 3, and its options start on line 4.
PluginConfig entry(const std::string& options) {
    return parsed("plugins:\n- name: db\n  library: a\n  options: " + options).plugins.at(0);
}

/// The options as the plugin gets them, or the error.
std::string checked(const PluginConfig& plugin, const char* rules = sample_schema) {
    std::string json;
    const auto error = thrown([&] { json = detail::checked_options(plugin, rules, {}); });
    return error == "ok" ? json : error;
}

std::string checked(const std::string& options, const char* rules = sample_schema) {
    return checked(entry(options), rules);
}

}  // namespace

TEST_CASE("a scalar takes the type that the schema asks for") {
    CHECK(checked("{text: 010, port: 010, ratio: 010}") ==
          R"({"text":"010","port":10,"ratio":10})");
    CHECK(checked("{text: true, on: yes}") == R"({"text":"true","on":true})");
    CHECK(checked("{text: 1.10, ratio: +.5}") == R"({"text":"1.10","ratio":0.5})");
    CHECK(checked("{mode: off}") == R"({"mode":"off"})");
    CHECK(checked("{mode: 2}") == R"({"mode":2})");
    CHECK(checked("{mode: 3}") == R"({"mode":"3"})");
    CHECK(checked("{headers: {X-Version: 2}}") == R"({"headers":{"X-Version":"2"}})");
}

TEST_CASE("an expanded variable takes the type that the schema asks for") {
    const Variable port("SHEAF_TEST_PORT", "8080");
    CHECK(checked(R"({port: "${SHEAF_TEST_PORT}", text: "${SHEAF_TEST_PORT}"})") ==
          R"({"port":8080,"text":"8080"})");
    CHECK(checked("\n    text: ${SHEAF_TEST_PORT}\n    either: ${SHEAF_TEST_PORT}") ==
          R"({"text":"8080","either":8080})");
    CHECK(checked(R"({either: "${SHEAF_TEST_PORT}"})") == R"({"either":"8080"})");
}

TEST_CASE("among several types, a scalar is text unless it is plainly something else") {
    for (const auto& [yaml, json] : {std::pair{"7", "7"},
                                     {"'7'", R"("7")"},
                                     {"007", R"("007")"},
                                     {"1.5", R"("1.5")"},
                                     {"false", "false"},
                                     {"no", R"("no")"},
                                     {"", "null"}}) {
        CHECK(Json(checked(std::string("{either: ") + yaml + "}"))["either"].text() == json);
    }
    CHECK(checked("{fields: 1}") == R"({"fields":"1"})");
    CHECK(checked("{fields: [a, 1]}") == R"({"fields":["a","1"]})");
}

TEST_CASE("formats arrive as milliseconds, bytes and absolute paths") {
    CHECK(checked("{wait: 1.5s, room: 2KiB}") == R"({"wait":1500,"room":2048})");
    CHECK(checked("{wait: '20', room: false}") == R"({"wait":20,"room":false})");
    const auto base = std::filesystem::temp_directory_path() / "etc";
    const auto json = detail::checked_options(entry("{path: ./data/app.db}"), sample_schema, base);
    CHECK(std::filesystem::path(Json(json)["path"].string()) == base / "data" / "app.db");
    CHECK_CONTAINS(checked("{path: ''}"), "options.path: a path cannot be empty");
}

TEST_CASE("defaults are filled in, with their formats applied") {
    const char* rules = R"({"type": "object", "required": ["wait"], "properties": {
        "wait": {"format": "duration", "default": "2s"},
        "filled": {"type": "object", "default": {}, "properties": {"n": {"default": 1}}},
        "absent": {"type": "object", "properties": {"n": {"default": 2}}}}})";
    CHECK(checked("", rules) == R"({"wait":2000,"filled":{"n":1}})");
    CHECK(checked("{wait: 1, absent: }", rules) ==
          R"({"wait":1,"absent":{"n":2},"filled":{"n":1}})");
}

TEST_CASE("a wrong option gets its file, its line, its plugin and a suggestion") {
    CHECK(checked("\n    text: a\n    prot: 1") ==
          R"(config: app.yaml:6: plugin "db": options: unknown key "prot"; did you mean "port"?)");
    CHECK_CONTAINS(checked("\n    tables:\n      users:\n        kye: id"),
                   R"(app.yaml:7: plugin "db": options.tables.users: unknown key "kye")");
    CHECK_CONTAINS(checked("\n    tables:\n      users: {}"),
                   R"(app.yaml:6: plugin "db": options.tables.users: the key "key" is missing)");
    CHECK_CONTAINS(
        checked("\n    fields:\n    - a\n    - [b]"),
        R"(app.yaml:7: plugin "db": options.fields[1]: expected text, but found a list)");
    CHECK_CONTAINS(checked("{port: 65536}"), "options.port: must be at most 65535");
    CHECK_CONTAINS(checked("{ratio: 0.25}"), "options.ratio: must be at least 0.5");
    CHECK_CONTAINS(checked("{ratio: nan}"), "expected a number");
    CHECK_CONTAINS(checked("{wait: 2m}"), "must be at most 60000 ms");
    CHECK_CONTAINS(checked("{mode: FULL}"),
                   R"(off, full, 2, 3, but found "FULL"; did you mean "full")");
    CHECK(checked("{open: {n: 01, more: 01}}") == R"({"open":{"n":1,"more":"01"}})");
}

TEST_CASE("a secret that is written in the wrong shape is not repeated") {
    for (const std::string options : {"{headers: 'Authorization: hunter2'}", "{text:hunter2}",
                                      "{text=hunter2}", "{text: [hunter2]}"}) {
        const auto message = checked(options);
        CAPTURE(message);
        CHECK(message.starts_with("config: app.yaml:4:"));
        CHECK(message.find("hunter2") == std::string::npos);
    }
}

TEST_CASE("options from code are checked as JSON, which has its own types") {
    const auto in_code = [](const char* options) {
        return checked(PluginConfig{.name = "db", .options = options});
    };
    CHECK(in_code(R"({"port":1,"wait":"1s","either":"1"})") ==
          R"({"port":1,"wait":1000,"either":"1"})");
    CHECK(in_code(R"({"text":"${HOME}"})") == R"({"text":"${HOME}"})");
    CHECK(in_code(R"({"port":"hunter2"})") ==
          R"(config: plugin "db": options.port: expected a whole number, but found text)");
    CHECK_CONTAINS(in_code(R"({"text":1})"), "expected text");
    CHECK_CONTAINS(in_code("{port: 1}"), R"(config: plugin "db": options: invalid JSON at byte 2)");
    CHECK_CONTAINS(in_code("[]"), "expected a JSON object");
}

TEST_CASE("options that the host replaces after loading are the ones that count") {
    auto plugin = entry("{port: 1}");
    plugin.options = R"({"port":2})";
    CHECK(checked(plugin) == R"({"port":2})");
}

TEST_CASE("without a schema anything passes, and a broken schema is the plugin's fault") {
    CHECK(checked("{a: [1, {b: c}]}", nullptr) == R"({"a":[1,{"b":"c"}]})");
    CHECK_CONTAINS(checked("{}", "{type: object}"),
                   R"(plugin: app.yaml:3: plugin "db": its options_schema is broken)");
}

TEST_CASE("a plugin's own complaint gets the line of the option, and loses any expanded value") {
    const Variable token("SHEAF_TEST_TOKEN", "hunter2");
    const auto plugin = entry("\n    text: ${SHEAF_TEST_TOKEN}\n    tables:\n      a/b: {}");
    const auto message = [&](const char* pointer, const char* text) -> std::string {
        return detail::option_error(plugin, pointer, text).what();
    };
    CHECK(message("/tables/a~1b", "no") == R"(app.yaml:7: plugin "db": options.tables.a/b: no)");
    CHECK(message("/tables/x/y", "no") == R"(app.yaml:6: plugin "db": options.tables.x.y: no)");
    CHECK(message("", "no") == R"(app.yaml:4: plugin "db": options: no)");
    CHECK(message("/text", "hunter2 is wrong") ==
          R"(app.yaml:5: plugin "db": options.text: ${SHEAF_TEST_TOKEN} is wrong)");
}
