// The published schema and the reference page say what the loader does.
#include "config/core_schema.hpp"
#include "reading.hpp"

#include <support/files.hpp>

#include <set>
#include <sstream>

using namespace sheaf;
using namespace sheaf::test;

namespace {

/// Adds the path of each key below `rule`, such as "batching.groups.*.delay".
void collect_keys(Json schema, Json rule, const std::string& path, std::set<std::string>& keys) {
    if (rule["$ref"].exists()) {
        const auto reference = rule["$ref"].string();
        rule = schema["definitions"][reference.substr(reference.rfind('/') + 1)];
    }
    for (const auto& [name, property] : rule["properties"]) {
        keys.insert(path + name.string());
        collect_keys(schema, property, path + name.string() + ".", keys);
    }
    for (const auto* any : {"additionalProperties", "items"}) {
        if (rule[any].type() == Json::Type::object) {
            collect_keys(schema, rule[any], path + "*.", keys);
        }
    }
}

std::set<std::string> keys_of(const std::string& schema) {
    std::set<std::string> keys;
    collect_keys(Json(schema), Json(schema), "", keys);
    return keys;
}

}  // namespace

TEST_CASE("config/schema.json has the loader's keys, and no others") {
    const auto keys = keys_of(detail::core_schema());
    CHECK(keys.contains("batching.groups.*.delay"));
    CHECK((keys_of(read_file(source_dir() / "config" / "schema.json")) == keys));
}

TEST_CASE("the reference has a row for every key") {
    const auto page = read_file(source_dir() / "docs" / "configuration.md");
    for (const auto& path : keys_of(detail::core_schema())) {
        CAPTURE(path);
        CHECK(page.find("\n| `" + path.substr(path.rfind('.') + 1) + "` |") != std::string::npos);
    }
}

TEST_CASE("the loader judges the samples as config/schema.json does") {
    std::istringstream lines(read_file(source_dir() / "tests/core/config/samples.txt"));
    std::string text;
    std::getline(lines, text);
    int count = 0;
    for (std::string verdict; lines >> verdict && std::getline(lines, text); ++count) {
        const auto said = refusal(text);
        INFO(text, " gave ", said);
        CHECK(said.starts_with(verdict == "good" ? "ok" : "app.yaml:1: "));
    }
    CHECK(count > 40);
}
