// sheaf check, with a plugin that has a check hook.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

namespace sheaf::test {
namespace {

constexpr std::string_view two_probes =
    "entry: {findings: [], collections: [posts]}, "
    "probes: {posts: {findings: [{level: ok, text: it pages}]}, users: {findings: []}}";

/// The paragraph of the output that starts so.
std::string paragraph_of(const Exited& checked, const std::string& start) {
    const auto first = checked.out.find("\n\n" + start);
    REQUIRE(first != std::string::npos);
    return checked.out.substr(first + 2, checked.out.find("\n\n", first + 2) - first - 1);
}

TEST_CASE("a check hook without findings changes nothing in the output, and probes nothing") {
    const AppFolder app;
    app.use_scripted_plugin("", "collections: {users: {key: name}}");
    const auto without = app.sheaf({"check"});
    app.use_scripted_plugin(two_probes, "collections: {users: {key: name}}");
    const auto with = app.sheaf({"check"});
    CHECK_EXIT(with, 0);
    CHECK(with.out == without.out);
    CHECK(with.err == without.err);
    CHECK(app.read("calls.txt") == "entry\n");
}

TEST_CASE("an entry's findings stand under it, with their lines and indentation") {
    const AppFolder app;
    app.use_scripted_plugin(
        R"(entry: {findings: [{level: note, text: "a:\r\n  b: 1\n\nc: \e[2J\n"}, )"
        R"({level: ok, text: fine}]})");
    const auto checked = app.sheaf({"check"});
    CHECK_EXIT(checked, 0, "is valid");
    CHECK_CONTAINS(checked.out, lines({"  hooks: fetch_many", "  note: a:", "          b: 1", "",
                                       "        c: ?[2J", "  ok: fine", ""}));
}

TEST_CASE("a problem, or a malformed answer, makes the exit status 1") {
    for (const auto& [answer, shown] :
         {std::pair("{findings: [{level: problem, text: no url}]}", "  problem: no url\n"),
          std::pair("{}", R"(malformed: "findings")"),
          std::pair("{findings: [{level: bad, text: x}]}", R"(malformed: a finding's "level")"),
          std::pair("{findings: [{level: ok}]}", R"(needs a "text")"),
          std::pair("{findings: [], collections: [1]}", "must hold strings"),
          std::pair("{findings: [], collections: ['']}", "a collection's name must")}) {
        const AppFolder app;
        app.use_scripted_plugin(fmt::format("entry: {}", answer));
        const auto checked = app.sheaf({"check"});
        CHECK_EXIT(checked, 1, "app.yaml has 1 problem");
        CHECK_CONTAINS(checked.out, shown);
    }
}

TEST_CASE("--probe tries the collections that the config and the entries name") {
    const AppFolder app;
    app.use_scripted_plugin(two_probes, "collections: {users: {key: name}}");
    const auto checked = app.sheaf({"check", "--probe"});
    CHECK_EXIT(checked, 0);
    CHECK(paragraph_of(checked, "collection posts").ends_with("\n  ok: it pages\n"));
    CHECK(paragraph_of(checked, "collection users").ends_with("has nothing to report\n"));
    CHECK(app.read("calls.txt") == lines({"entry", "probe posts by id", "probe users by name"}));
}

TEST_CASE("--probe tries only the collections that it is given, and goes on after a failure") {
    const AppFolder app;
    app.use_scripted_plugin(two_probes, "collections: {users: {key: name}}");
    const auto checked = app.sheaf({"check", "--probe", "posts", "a,b"});
    CHECK_EXIT(checked, 1, "1 problem");
    CHECK_CONTAINS(paragraph_of(checked, "collection a,b"),
                   "\n  problem: unavailable: check in \"a,b\" (plugin \"api\"): no route\n");
    CHECK(app.read("calls.txt") == lines({"entry", "probe a,b by id", "probe posts by id"}));
}

TEST_CASE("a probe goes to the entry that the collection's route leads to") {
    const AppFolder app;
    app.use_scripted_plugin(two_probes,
                            "  - {name: db, library: sqlite, options: {path: app.db}}\n"
                            "collections: {queue: {kind: list}}");
    const auto checked = app.sheaf({"check", "--probe"});
    CHECK_EXIT(checked, 0);
    CHECK(paragraph_of(checked, "collection queue").ends_with("the plugin db has no probe\n"));
    CHECK(app.read("calls.txt") == lines({"entry", "probe posts by id"}));
}

TEST_CASE("a collection that no plugin serves is a problem for a probe") {
    const AppFolder app;
    app.use_scripted_plugin("", "collections: {queue: {kind: list}}");
    const auto checked = app.sheaf({"check", "--probe"});
    CHECK_EXIT(checked, 1);
    CHECK(paragraph_of(checked, "collection queue").ends_with("problem: no plugin serves it\n"));
}

TEST_CASE("--probe needs a collection, and a collection needs --probe") {
    const AppFolder app;
    app.use_scripted_plugin("entry: {findings: []}");
    CHECK_EXIT(app.sheaf({"check", "--probe"}), 2, "name one");
    CHECK_EXIT(app.sheaf({"check", "posts"}), 2, "--probe");
}

}  // namespace
}  // namespace sheaf::test
