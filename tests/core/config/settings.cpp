// The core's keys: what they give, and what a mistake in them is told.
#include "config/validate.hpp"
#include "reading.hpp"

using namespace sheaf;
using namespace sheaf::test;
using namespace std::chrono_literals;

namespace {

std::string sequence_refusal(const std::string& pattern) {
    return refusal("collections:\n  bills:\n    sequence: " + quote(pattern));
}

template <class Change>
std::string refusal_in_code(Change change) {
    Config config;
    change(config);
    return thrown([&] { detail::validate(config); });
}

}  // namespace

TEST_CASE("every key reaches its member") {
    const auto config = parsed(R"(
batching:
  fetch: false
  mutations: true
  delay: 2
  max_wait: 1s
  max_size: 1000
  max_bytes: 64KiB
  max_in_flight: 3
  groups:
    background: {delay: 50ms, max_wait: 200ms}
cache: {max_entries: 5, max_bytes: 1MB, ttl: 30s}
timeout: 2m
limits: {item_bytes: 1, json_depth: 2, key_bytes: 30, blob_bytes: 4, bulk_bytes: 5, pending: 6}
collections:
  airports: {key: iata}
  invoices: {sequence: "INV-{:06}"}
  articles: {kind: documents}
plugins:
  - name: crm
    library: rest
    collections: [contacts, 2024]
    options: {base_url: "http://localhost", retries: 3}
  - library: lib/sheaf_audit.so
plugin_paths: [plugins]
)");
    const auto& batching = config.batching.value();
    CHECK(batching.fetch == false);
    CHECK(batching.mutations == true);
    CHECK((batching.delay == 2ms && batching.max_wait == 1s));
    CHECK((batching.max_size == 1000U && batching.max_bytes == 65536U));
    CHECK(batching.max_in_flight == 3U);
    const auto& background = batching.groups.at("background");
    CHECK((background.delay == 50ms && background.max_wait == 200ms));
    CHECK_FALSE(background.max_size.has_value());

    const auto& cache = config.cache.value();
    CHECK((cache.max_entries == 5 && cache.max_bytes == 1'000'000 && cache.ttl == 30s));
    CHECK(config.timeout.count() == 120'000);
    const auto& limits = config.limits;
    CHECK((limits.item_bytes == 1 && limits.json_depth == 2 && limits.key_bytes == 30));
    CHECK((limits.blob_bytes == 4 && limits.bulk_bytes == 5 && limits.pending == 6));

    CHECK(config.collections.at("airports").key == "iata");
    CHECK(config.collections.at("invoices").sequence == "INV-{:06}");
    CHECK((config.collections.at("articles").kind == CollectionKind::documents));

    REQUIRE(config.plugins.size() == 2);
    CHECK(config.plugins[0].name == "crm");
    CHECK(config.plugins[0].library == "rest");
    CHECK(config.plugins[0].collections == std::vector<std::string>{"contacts", "2024"});
    CHECK(config.plugins[0].options == R"({"base_url":"http://localhost","retries":3})");
    CHECK(config.plugins[1].name == "audit");
    CHECK(config.plugins[1].options == "{}");
    CHECK(config.plugin_paths == std::vector{config.base_directory / "plugins"});
}

TEST_CASE("batching and the cache are off unless asked for") {
    for (const auto* yaml : {"", "# nothing yet\n", "{}", "batching: false\ncache: off"}) {
        CHECK_FALSE(parsed(yaml).batching.has_value());
        CHECK_FALSE(parsed(yaml).cache.has_value());
        CHECK(parsed(yaml).timeout.count() == 30'000);
    }
    for (const auto* yaml : {"batching: true\ncache: yes", "batching: {}\ncache: {}"}) {
        CHECK_FALSE(parsed(yaml).batching.value().max_size.has_value());
        CHECK(parsed(yaml).cache.value().max_entries == 10'000);
    }
}

TEST_CASE("durations and sizes are exact, or refused") {
    const auto timeout = [](const std::string& text) {
        return parsed("timeout: " + text).timeout.count();
    };
    CHECK(timeout("250") == 250);
    CHECK(timeout("1.1s") == 1100);
    CHECK(timeout("'30 s'") == 30'000);
    CHECK(timeout("0.5h") == 1'800'000);
    CHECK(timeout("1d") == 86'400'000);
    for (const std::string text :
         {"-1", "0.5", "1.000", "0.0001s", "1,5s", "s", "5 weeks", "1e3", "9999999999999999d"}) {
        CHECK_CONTAINS(refusal("timeout: " + text), "app.yaml:1: timeout: expected a duration");
    }
    CHECK(refusal("timeout: 0") == "app.yaml:1: timeout: must be at least 1 ms");
    CHECK(refusal("timeout: 4000d") == "app.yaml:1: timeout: must be from 1 ms to 3650 days");

    const auto size = [](const std::string& text) {
        return parsed("limits: {item_bytes: " + text + "}").limits.item_bytes;
    };
    CHECK(size("2kB") == 2000);
    CHECK(size("1.5 MiB") == 1'572'864);
    CHECK(size("1_000") == 1000);
    CHECK_CONTAINS(refusal("limits: {item_bytes: 1M}"), "expected a size");
}

TEST_CASE("an unknown key gets its file, its line and a suggestion") {
    CHECK(refusal("batching:\n  delay: 1\n  max_sise: 5") ==
          R"(app.yaml:3: batching: unknown key "max_sise"; did you mean "max_size"?)");
    CHECK(refusal("\nplugin: []") ==
          R"(app.yaml:2: unknown key "plugin"; did you mean "plugins"?)");
    CHECK_CONTAINS(refusal("batching: {maxInFlight: 1}"), R"(did you mean "max_in_flight"?)");
    CHECK_CONTAINS(refusal("cache: {tlt: 1}"), R"(did you mean "ttl"?)");
    CHECK_CONTAINS(refusal("batching: {groups: {a: {groups: {}}}}"), "batching.groups.a: unknown");
    CHECK(refusal("plugins:\n- library: sqlite\n  path: app.db") ==
          R"(app.yaml:3: plugins[0]: unknown key "path"; the keys here are name, library, )"
          "collections, linked, options");
}

TEST_CASE("a wrong type gets its file, its line and what would be right") {
    CHECK(refusal("batching:\n  max_size: lots") ==
          R"(app.yaml:2: batching.max_size: expected a whole number, but found "lots")");
    CHECK_CONTAINS(refusal("batching: {max_size: '10'}"), "found text; remove the quotes");
    CHECK_CONTAINS(refusal("batching: {max_size: 1.5}"), "expected a whole number");
    CHECK_CONTAINS(refusal("batching: {max_size: 99999999999999999999}"), "a whole number");
    CHECK_CONTAINS(refusal("batching: {max_size: -1}"), "must be at least 1");
    CHECK_CONTAINS(refusal("batching: [true]"), "expected true or false, or a map");
    CHECK_CONTAINS(refusal("limits: {json_depth: 10001}"), "must be at most 10000");
    CHECK_CONTAINS(refusal("collections: {a: {kind: document}}"), R"(did you mean "documents"?)");
    CHECK_CONTAINS(refusal("plugins: [{library: a, collections: b}]"), "put it in [ ]");
    CHECK_CONTAINS(refusal("plugins: {library: a}"), "expected a list, but found a map");
    CHECK_CONTAINS(refusal("- a"), "app.yaml:1: expected a map of keys and values");
    CHECK_CONTAINS(refusal("timeout:5"), "a key ends in a colon and a space");
}

TEST_CASE("settings that make no sense together are refused with their line") {
    CHECK(refusal("plugins:\n- name: a") ==
          R"(app.yaml:2: plugins[0]: the key "library" is missing)");
    CHECK_CONTAINS(refusal("plugins:\n- library: a\n- library: a"),
                   R"(app.yaml:3: plugins[1].name: two plugins are named "a")");
    CHECK_CONTAINS(refusal("plugins:\n- library: ''"),
                   "app.yaml:2: plugins[0].library: it names no");
    CHECK_CONTAINS(refusal("plugins:\n- library: a\n  collections: []"),
                   "app.yaml:3: plugins[0].collections: the list is empty");
    CHECK_CONTAINS(refusal("collections:\n  a/b:\n    key: ''"),
                   "app.yaml:3: collections.a/b.key:");
    CHECK_CONTAINS(refusal("collections:\n  a:\n    kind: log\n    sequence: '{}'"),
                   "app.yaml:4: collections.a.sequence: only records and documents");
}

TEST_CASE("a sequence pattern must give each number a key of its own") {
    for (const auto* pattern : {"{}", "INV-{:06}", "{{{0:x}}}", "{:0>8}-2024", "{:_<9}"}) {
        CHECK(sequence_refusal(pattern) == "ok");
    }
    for (const auto* pattern : {"INV", "INV-%06d", "{}{}", "{", "{}}", "{n}", "{1}", "{:s}", "{:c}",
                                "{:.2f}", "{:L}", "{0:{0}}", "{:2000000000}"}) {
        CAPTURE(pattern);
        CHECK_CONTAINS(sequence_refusal(pattern),
                       "app.yaml:3: collections.bills.sequence: expected a pattern with one field");
    }
    CHECK_CONTAINS(sequence_refusal("{:0<6}"), "gives two numbers the same key");
    CHECK_CONTAINS(sequence_refusal("{:1>2}"), "gives two numbers the same key");
    CHECK_CONTAINS(sequence_refusal("{:2000}"), "longer than limits.key_bytes");
}

TEST_CASE("a configuration that is built in code is held to the same rules") {
    CHECK(refusal_in_code([](Config&) {}) == "ok");
    CHECK(refusal_in_code([](Config& c) { c.batching.emplace().groups["a"].max_size = 0; }) ==
          "config: batching.groups.a.max_size: must be at least 1");
    CHECK_CONTAINS(refusal_in_code([](Config& c) { c.batching.emplace().delay = -1ms; }),
                   "batching.delay: must be from 0 ms");
    CHECK_CONTAINS(refusal_in_code([](Config& c) { c.timeout = std::chrono::milliseconds::max(); }),
                   "timeout: must be from");
    CHECK_CONTAINS(refusal_in_code([](Config& c) { c.cache.emplace().ttl = 0ms; }), "cache.ttl");
    CHECK_CONTAINS(refusal_in_code([](Config& c) { c.limits.pending = 0; }), "limits.pending");
    CHECK_CONTAINS(refusal_in_code([](Config& c) { c.collections[""]; }), "not empty");
    CHECK_CONTAINS(refusal_in_code([](Config& c) { c.plugins.emplace_back(); }),
                   "plugins[0].library: it names no library");
    CHECK_CONTAINS(refusal_in_code([](Config& c) {
                       c.plugins.push_back({.library = "a", .setup = [](plugin::Setup&) {}});
                   }),
                   "set only one of");
}
