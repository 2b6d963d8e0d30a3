// The language: keys, anchors, empty values, variables, and text that is built to hurt.
#include "reading.hpp"

using namespace sheaf;
using namespace sheaf::test;

namespace {

/// The JSON that a plugin without a schema gets for a value.
std::string value_of(const std::string& yaml) {
    const auto config = parsed("plugins:\n- library: a\n  options:\n    v: " + yaml);
    return std::string(Json(config.plugins.at(0).options)["v"].text());
}

}  // namespace

TEST_CASE("a repeated key is refused with both lines") {
    CHECK(refusal("timeout: 1\nbatching: true\n'timeout': 2") ==
          R"(app.yaml:3: the key "timeout" is repeated; it is also on line 1. )"
          "Remove one, or join the two");
    CHECK_CONTAINS(refusal("plugins:\n- library: a\n  options: {x: {k: 1, k: 1}}"),
                   R"(app.yaml:3: the key "k" is repeated)");
    CHECK_CONTAINS(refusal("x-a: &a {}\ncache:\n  <<: *a\n  <<: *a"), "write <<: [*a, *b]");
}

TEST_CASE("a map's own keys beat merged ones, and earlier merges beat later ones") {
    const auto groups = parsed(R"(
x-slow: &slow {delay: 50, max_size: 1}
x-big: &big {<<: *slow, max_size: &many 500, max_in_flight: 2}
batching:
  groups:
    before: {max_size: 7, <<: *slow}
    several: {<<: [*slow, *big]}
    same: *big
    one: {max_size: *many}
)")
                            .batching.value()
                            .groups;
    CHECK(groups.at("before").max_size == 7U);
    CHECK(groups.at("before").delay.value().count() == 50);
    CHECK(groups.at("several").max_size == 1U);
    CHECK(groups.at("several").max_in_flight == 2U);
    CHECK(groups.at("same").max_size == 500U);
    CHECK(groups.at("one").max_size == 500U);
    CHECK(value_of("{'<<': 1}") == R"({"<<":1})");
}

TEST_CASE("a mistake in a merged map is reported where it is written") {
    CHECK_CONTAINS(refusal("x-a: &a\n  dely: 1\nbatching:\n  <<: *a"),
                   R"(app.yaml:2: batching: unknown key "dely")");
    CHECK_CONTAINS(refusal("batching:\n  <<: 5"), "app.yaml:2: << needs a map");
    CHECK_CONTAINS(refusal("\nbatching: *none"), "app.yaml:2: invalid YAML");
    CHECK_CONTAINS(refusal("x-a: &a\n  b: *a"), "app.yaml:2: an alias cannot stand inside");
}

TEST_CASE("010 is ten where a number is asked for, and stays 010 elsewhere") {
    CHECK(parsed("batching: {max_size: 010}").batching.value().max_size == 10U);
    CHECK(parsed("timeout: 010").timeout.count() == 10);
    CHECK(parsed("collections: {010: {key: 010}}").collections.at("010").key == "010");
    CHECK(parsed("collections: {no: {key: no}}").collections.at("no").key == "no");
    CHECK(value_of("[010, 10, '10', 1.50, 1e999, no, true, True, 0x1F, ~, !!str 1, 2024-01-02]") ==
          R"(["010",10,"10",1.50,1e999,"no",true,true,"0x1F",null,"1","2024-01-02"])");
}

TEST_CASE("an empty value is an empty map where only a map fits, and otherwise an error") {
    const auto config =
        parsed("limits:\ncollections:\n  todos:\nplugins:\n- library: a\n  options:");
    CHECK(config.collections.at("todos").key == "id");
    CHECK(config.plugins.at(0).options == "{}");
    CHECK(refusal("timeout: 1\nbatching:\n\n\ncache: true") ==
          "app.yaml:2: batching: expected true or false, or a map of keys and values, but it is "
          "empty; give it a value, or leave it out");
    CHECK_CONTAINS(refusal("batching:\n  max_size:\n  delay: 1"), "app.yaml:2: batching.max_size");
    CHECK_CONTAINS(refusal("plugins:\n- library: a\n  collections:"), "app.yaml:3: plugins[0].col");
}

TEST_CASE("broken YAML is refused with its line") {
    CHECK_CONTAINS(refusal("batching:\n  delay: 1\n    max_size: 2"), "app.yaml:3: invalid YAML");
    CHECK_CONTAINS(refusal("cache: true\ntimeout: [1"), "app.yaml:2: invalid YAML");
    CHECK_CONTAINS(refusal(R"(plugin_paths: ["C:\plugins"])"), "backslashes in single quotes");
    CHECK_CONTAINS(refusal("cache: {ttl: ${TTL}}"), R"(put "${NAME}" in quotes)");
    CHECK_CONTAINS(refusal("timeout: !secret 1"), "app.yaml:1: this YAML tag is not supported");
    CHECK_CONTAINS(refusal("collections:\n  [a]: {}"), "app.yaml:2: a key must be plain text");
    CHECK_CONTAINS(refusal("collections:\n  null: {}"), "app.yaml:2: a key must be plain text");
    CHECK_CONTAINS(refusal(","), "app.yaml:1:");
}

TEST_CASE("a quote that is never closed does not swallow the rest of the file") {
    const std::string message = "app.yaml:2: the quote that opens on this line is never closed";
    CHECK(refusal("plugins:\n- library: \"sqlite\nbatching: true\n") == message);
    CHECK(refusal("plugins:\n- library: 'sqlite") == message);
    CHECK(value_of("|+\n      a\n\n") == R"("a\u000a\u000a")");
    CHECK(value_of("\"two\n      lines\"") == R"("two lines")");
    CHECK(value_of("'it''s'") == R"("it's")");
}

TEST_CASE("a file holds one document") {
    CHECK(parsed("%YAML 1.2\n---\ncache: true\n...\n").cache.has_value());
    CHECK(parsed("cache: true\n---\n").cache.has_value());
    CHECK_CONTAINS(refusal("cache: true\n---\nbatching: true"), "app.yaml:3: more follows");
    CHECK_CONTAINS(refusal("  cache: true\nbatching: true"), "app.yaml:2: more follows");
}

TEST_CASE("an alias bomb is refused before it is expanded") {
    std::string lists = "x-0: &n0 [lol]\n";
    std::string merges = "x-0: &n0 {lol: 1}\n";
    for (int level = 1; level < 30; ++level) {
        std::string aliases = "[";
        for (int i = 0; i < 9; ++i) {
            aliases += "*n" + std::to_string(level - 1) + ",";
        }
        const auto start = "x-" + std::to_string(level) + ": &n" + std::to_string(level) + " ";
        lists += start + aliases + "]\n";
        merges.append(start).append("{<<: ").append(aliases).append("]}\n");
    }
    const std::string message = "the configuration is too large once its aliases are expanded";
    CHECK(refusal(lists) == "app.yaml:7: " + message);
    CHECK(refusal(merges) == "app.yaml:7: " + message);
}

TEST_CASE("deep nesting is refused, also when aliases build it") {
    CHECK_CONTAINS(refusal("x-a: " + std::string(20'000, '[')), "nested more than 64 deep");
    std::string chain = "x-0: &n0 []\n";
    for (int level = 1; level < 100; ++level) {
        const auto number = std::to_string(level);
        chain += "x-" + number;
        chain += ": &n" + number;
        chain += " [*n" + std::to_string(level - 1) + "]\n";
    }
    CHECK(refusal(chain) == "app.yaml:64: this is nested more than 64 deep");
}

TEST_CASE("variables expand inside values") {
    const Variable host("SHEAF_TEST_HOST", "db.local");
    const Variable size("SHEAF_TEST_SIZE", "010");
    CHECK(value_of("http://${SHEAF_TEST_HOST}:${SHEAF_TEST_PORT:-80}/") ==
          R"("http://db.local:80/")");
    CHECK(value_of("${SHEAF_TEST_NONE:-${SHEAF_TEST_HOST}}") == R"("db.local")");
    CHECK(value_of("${SHEAF_TEST_HOST:-${SHEAF_TEST_NONE}}") == R"("db.local")");
    CHECK(value_of("${SHEAF_TEST_NONE:-}") == R"("")");
    CHECK(value_of("${SHEAF_TEST_NONE:-N-{:06}}") == R"("N-{:06}")");
    CHECK(value_of("$${SHEAF_TEST_HOST} $id pa$$word $") ==
          R"("${SHEAF_TEST_HOST} $id pa$$word $")");
    CHECK(value_of("{'${KEY}': 1}") == R"({"${KEY}":1})");
    CHECK(parsed(R"(batching: {max_size: "${SHEAF_TEST_SIZE}"})").batching.value().max_size == 10U);
    CHECK(parsed("batching: ${SHEAF_TEST_NONE:-true} # ${IN_A_COMMENT}").batching.has_value());
}

TEST_CASE("a variable's value is text, never more YAML or more variables") {
    const Variable odd("SHEAF_TEST_ODD", "a: [b] # ${HOME}\n\"c");
    CHECK(value_of("${SHEAF_TEST_ODD}") == quote("a: [b] # ${HOME}\n\"c"));
}

#ifndef _WIN32  // Windows has no empty variables, and none that are not Unicode.
TEST_CASE("an empty variable takes the default, and one that is not UTF-8 is refused") {
    const Variable empty("SHEAF_TEST_EMPTY", "");
    const Variable legacy("SHEAF_TEST_LEGACY", "caf\xE9");
    CHECK(value_of("a${SHEAF_TEST_EMPTY}${SHEAF_TEST_EMPTY:-b}") == R"("ab")");
    CHECK_CONTAINS(refusal("timeout: ${SHEAF_TEST_LEGACY}"), "SHEAF_TEST_LEGACY is not UTF-8");
}
#endif

TEST_CASE("a missing or malformed variable is refused with its line") {
    CHECK(refusal("\ntimeout: ${SHEAF_TEST_NONE}") ==
          "app.yaml:2: the environment variable SHEAF_TEST_NONE is not set; set it, or write "
          "${SHEAF_TEST_NONE:-default}");
    CHECK_CONTAINS(refusal("timeout: ${A"), "app.yaml:1: a \"${\" has no closing brace");
    for (const std::string reference : {"${}", "${1A}", "${A-1}", "${A:?x}", "${ A }"}) {
        CHECK_CONTAINS(refusal("timeout: " + reference), "expected ${NAME} or ${NAME:-default}");
    }
}

TEST_CASE("no error holds the value of a variable") {
    const Variable secret("SHEAF_TEST_SECRET", "document");
    for (const std::string yaml :
         {"timeout: ${SHEAF_TEST_SECRET}", "batching: ${SHEAF_TEST_SECRET}", "${SHEAF_TEST_SECRET}",
          "cache: {max_entries: 'x${SHEAF_TEST_SECRET}'}", "plugins: ${SHEAF_TEST_SECRET}",
          "x-a: &a ${SHEAF_TEST_SECRET}\nlimits: {*a : 1}",
          "collections: {a: {sequence: '{${SHEAF_TEST_SECRET}}'}}"}) {
        const auto message = refusal(yaml);
        CAPTURE(message);
        CHECK(message.starts_with("app.yaml:"));
        CHECK(message.find("document") == std::string::npos);
    }
    CHECK(refusal("collections: {a: {kind: '${SHEAF_TEST_SECRET}'}}")
              .ends_with("but got something else from ${SHEAF_TEST_SECRET}"));
}
