// sheaf export, from a plugin that pages by cursor.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace sheaf::test {
namespace {

/// More than the export sorts in memory.
constexpr std::string_view large_list = "rows: 400, page: 50, padding: 100000";

/// The scripted plugin's items, by the text of their keys.
std::string scripted_rows(int count, std::size_t padding = 0) {
    std::set<std::string> keys;
    for (int key = 0; key < count; ++key) {
        keys.insert(std::to_string(key));
    }
    std::string text;
    for (const auto& key : keys) {
        text += fmt::format("{{\"id\":{},\"s\":\"{}\"}}\n", key, std::string(padding, 'x'));
    }
    return text;
}

std::ptrdiff_t readings_in(const AppFolder& app) {
    return std::ranges::count(split_lines(app.read("calls.txt")), "page ");
}

TEST_CASE("pages in the backend's order are exported in key order, and read once") {
    const AppFolder app;
    app.use_scripted_plugin("rows: 12");
    SUBCASE("as JSON Lines") {
        CHECK(app.exported("t") == scripted_rows(12));
    }
    SUBCASE("as a table") {
        CHECK(app.exported("t", {"--format", "csv"}) ==
              "id,s\n0,\n1,\n10,\n11,\n2,\n3,\n4,\n5,\n6,\n7,\n8,\n9,\n");
    }
    CHECK(app.read("calls.txt") == lines({"page ", "page 5", "page 10"}));
}

TEST_CASE("an empty page that is the last exports as nothing") {
    const AppFolder app;
    app.use_scripted_plugin("rows: 0");
    CHECK(app.exported("t", {"--format", "json"}) == "[]\n");
}

TEST_CASE("more rows than fit in memory are exported in key order, and read once") {
    const AppFolder app;
    app.use_scripted_plugin(large_list);
    SUBCASE("as JSON Lines") {
        CHECK((app.exported("t") == scripted_rows(400, 100'000)));
    }
    SUBCASE("as a table") {
        const auto table = split_lines(app.exported("t", {"--format", "csv"}));
        CHECK(table.size() == 401);
        CHECK(std::is_sorted(table.begin() + 1, table.end()));
    }
    CHECK(readings_in(app) == 1);
}

TEST_CASE("the reading starts over up to three times if rows may have been missed") {
    for (const auto& [fault, cause] : {std::pair("repeat", R"(the key "11" came twice)"),
                                       std::pair("conflict", "records moved")}) {
        const AppFolder app;
        app.use_scripted_plugin(fmt::format("rows: 12, fault: {}, faulty: 3", fault));
        const auto recovered = app.sheaf({"export", "t"});
        CHECK_EXIT(recovered, 0, "so t is read again");
        CHECK(recovered.out == scripted_rows(12));
        CHECK(readings_in(app) == 4);

        app.use_scripted_plugin(fmt::format("rows: 12, fault: {}, faulty: 4", fault));
        const auto failed = app.sheaf({"export", "t"});
        CHECK_EXIT(failed, 1, "conflict: t was read 4 times");
        CHECK_CONTAINS(split_lines(failed.err).back(), cause);
        CHECK(failed.out.empty());
        CHECK(readings_in(app) == 8);
    }
}

TEST_CASE("records that the plugin omits are reported once, and the rest are exported") {
    const AppFolder app;
    app.use_scripted_plugin("rows: 12, omits: true, fault: repeat, faulty: 2");
    const auto exited = app.sheaf({"export", "t"});
    CHECK(exited.out == scripted_rows(12));
    for (const int position : {0, 5, 10}) {
        const auto line = fmt::format("sheaf: not exported: the record at {} has no key", position);
        CHECK(std::ranges::count(split_lines(exited.err), line) == 1);
    }
}

TEST_CASE("a key that comes twice in different runs is noticed before any row is printed") {
    const AppFolder app;
    app.use_scripted_plugin(fmt::format("{}, fault: repeat, faulty: 1", large_list));
    const auto exited = app.sheaf({"export", "t"});
    CHECK_EXIT(exited, 0, R"(the key "399" came twice)");
    CHECK((exited.out == scripted_rows(400, 100'000)));
}

TEST_CASE("export pages by key if the first page is unsupported") {
    const AppFolder app;
    app.use_scripted_plugin("rows: 12, fault: no_cursors");
    CHECK(app.exported("t") == scripted_rows(12));
    CHECK(app.read("calls.txt") == lines({"page ", "query", "query"}));
}

TEST_CASE("other faults of the pages end the export at once") {
    for (const auto& [fault, cause] :
         {std::pair("unsupported", "no such paging"), std::pair("circle", "never end"),
          std::pair("keyless", R"(in its key field "id")")}) {
        const AppFolder app;
        app.use_scripted_plugin(fmt::format("rows: 12, fault: {}", fault));
        const auto failed = app.sheaf({"export", "t"});
        CHECK_EXIT(failed, 1, cause);
        CHECK(failed.out.empty());
        CHECK(readings_in(app) == 1);
    }
}

#ifndef _WIN32
/// The command line of an export, behind those commands of the shell.
Words export_after(const std::string& commands) {
    auto words = AppFolder::command({"export", "t"});
    words.insert(words.begin(), {"/bin/sh", "-c", commands + R"(; exec "$0" "$@")"});
    return words;
}

TEST_CASE("only a large export needs a folder for temporary files") {
    const AppFolder app;
    const auto command = export_after("export TMPDIR=absent");
    app.use_scripted_plugin("rows: 12");
    CHECK_EXIT(Process(command, app.path()).finish(), 0);
    app.use_scripted_plugin(large_list);
    CHECK_EXIT(Process(command, app.path()).finish(), 2, "name one in TMPDIR");
}

TEST_CASE("temporary files have no name while they are in use") {
    const AppFolder app;
    std::filesystem::create_directory(app / "runs");
    app.use_scripted_plugin(large_list);
    Process sheaf(export_after("export TMPDIR=runs"), app.path());
    // It cannot end while more rows are left than a pipe holds.
    CHECK(sheaf.read_line().starts_with(R"({"id":0,)"));
    CHECK(std::filesystem::is_empty(app / "runs"));
}

TEST_CASE("a temporary file that cannot grow is reported") {
    const AppFolder app;
    app.use_scripted_plugin(large_list);
    const auto failed = Process(export_after("trap '' XFSZ; ulimit -f 100"), app.path()).finish();
    CHECK_EXIT(failed, 2, "cannot write a temporary file in ");
    CHECK(failed.out.empty());
}
#endif

}  // namespace
}  // namespace sheaf::test
