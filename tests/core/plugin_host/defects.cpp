// Broken plugins: the host gets a clear error, and lives.
#include "tiny.hpp"

#include <support/rig.hpp>

using namespace sheaf;
using namespace sheaf::test;
using namespace std::chrono_literals;

namespace {

void check_refused(const std::filesystem::path& library, std::string_view cause) {
    const auto error = opening(with_library(library));
    CHECK_CONTAINS(error, R"(plugin: app.yaml:3: plugin "db": )");
    CHECK_CONTAINS(error, shown(library));
    CHECK_CONTAINS(error, cause);
    CHECK(opening(with_library(tiny("owner"))) == "ok");
}

/// A hand-stepped store on a tiny plugin, with a record of what that logs.
struct Misbehaving {
    Collection open(const std::string& name) {
        auto config = with_library(tiny(name), "batching: true\ntimeout: 1s");
        config.log = [this](const LogMessage& entry) {
            if (entry.plugin == "db" && entry.level == LogLevel::error) {
                replies.append(replies.empty() ? "" : " ").append(entry.text);
            }
        };
        return store.emplace(Store::open(std::move(config), loop)).collection("todos");
    }

    Stepper loop;
    std::string replies;
    std::optional<Store> store;
};

}  // namespace

TEST_CASE("a descriptor that the host cannot use is refused, with the path and the cause") {
    check_refused(tiny("newer_abi"), "built for ABI version 2, and this host has ABI version 1");
    check_refused(tiny("no_descriptor"), "it may need a newer Sheaf");
    check_refused(tiny("no_entry"), "does not export sheaf_plugin_entry");
    check_refused(tiny("no_size"), "set its size to sizeof(sheaf_plugin)");
    check_refused(tiny("no_name"), "has no name");
    check_refused(tiny("no_create"), "has no create function");
}

TEST_CASE("a plugin that fails to start is refused, with the path and its own words") {
    check_refused(tiny("failing_create"), "the licence server is down");
    check_refused(tiny("silent_create"), "");
}

TEST_CASE("a file that is no library is refused") {
    const Scratch scratch;
    check_refused(scratch.write(file_of("text"), std::string(200, 'x')), "cannot load");
    check_refused(scratch.write(file_of("empty"), ""), "cannot load");
    check_refused(scratch.write("folder/file", "").parent_path(), "(not a file)");
}

#ifdef __linux__
TEST_CASE("a library that would crash the host later is refused now") {
    const Scratch scratch;
    check_refused(scratch.write(file_of("half"), read_file(tiny("owner")).substr(0, 5000)),
                  "the file is cut short");
    check_refused(tiny("missing_symbol"), "undefined symbol: nowhere_defined");
}
#endif

TEST_CASE("a loaded plugin's options are refused with their line, by its schema or by itself") {
    CHECK(opening(with_library(tiny("owner"), "  options:\n    prefx: a")) ==
          R"(config: app.yaml:5: plugin "db": options: unknown key "prefx"; )"
          R"(did you mean "prefix"?)");
    CHECK(opening(with_library(tiny("owner"), "  options:\n    prefix: 010")) ==
          R"(config: app.yaml:5: plugin "db": options.prefix: it must be one letter)");
}

TEST_CASE("a broken plugin that is offered to a running store leaves it running") {
    const auto store = Store::open(with_library(tiny("owner")));
    for (const auto* name : {"newer_abi", "no_entry", "failing_create"}) {
        const PluginConfig broken{.name = "broken", .library = shown(tiny(name))};
        CHECK(thrown([&] { store.load_plugin(broken); }).starts_with("plugin: "));
        CHECK(store.plugins().size() == 1);
        CHECK(outcome(store.collection("todos").find_first("a")) == "ok");
    }
}

TEST_CASE_FIXTURE(Misbehaving, "the callers of a plugin that never finishes get their time-outs") {
    const auto todos = open("never_finishes");
    const auto found = todos.find_first("a");
    const auto created = todos.create(item("b"));
    loop.advance(900ms);
    CHECK(show(found) == "waiting");
    loop.advance(200ms);
    CHECK(show(found) == "timeout");
    CHECK(show(created) == "outcome_unknown");
    store->close();
    CHECK(show(todos.find_first("a")) == "closed");
}

TEST_CASE_FIXTURE(Misbehaving, "a second answer and a second finish are refused") {
    const auto todos = open("finishes_twice");
    for (int round = 0; round < 2; ++round) {
        const auto found = todos.find_first("a");
        loop.run();
        CHECK(show(found) == item("a", 1));
        CHECK(std::exchange(replies, "") == "ok late ok finished finished");
    }
}

TEST_CASE_FIXTURE(Misbehaving, "an answer after the time-out is refused, and its inputs live on") {
    const auto todos = open("answers_late");
    const auto first = todos.find_first("a");
    loop.advance(2s);
    CHECK(show(first) == "timeout");
    const auto second = todos.find_first("b");
    loop.run();
    CHECK(replies == "a late ok");
    CHECK(show(first) == "timeout");
    CHECK(show(second) == item("b"));
}

TEST_CASE_FIXTURE(Misbehaving, "an answer that is no JSON never reaches the caller") {
    const auto found = open("bad_json").find_first("a");
    loop.run();
    CHECK(show(found) == "plugin");
    CHECK(replies == "invalid");
}
