// `sheaf conform` passes what keeps the contract, fails what does not, and harms no data.
#include <cli/fixture/app_folder.hpp>

#include <fmt/format.h>

#include <map>
#include <set>

namespace sheaf::test {
namespace {

/// Runs the command on a tampered SQLite plugin for each of the defects.
Exited conform_with(const Words& defects, std::string_view settings = "", Words flags = {}) {
    const AppFolder app;
    auto config = fmt::format("{}\nplugins:\n", settings);
    for (const auto& name : defects) {
        config += fmt::format(
            "- {{name: {0}, library: {1}, options: {{path: {0}.db, synchronous: \"off\"}}}}\n",
            name, quote(SHEAF_TAMPERED_PLUGIN));
    }
    app.write("app.yaml", config);
    flags.insert(flags.begin(), "conform");
    return app.sheaf(flags);
}

/// The checks, without the plugin's name, whose lines start with `verdict`.
std::set<std::string> checks(const Exited& run, std::string_view verdict) {
    std::set<std::string> names;
    for (const auto& line : split_lines(run.out)) {
        if (line.starts_with(verdict)) {
            names.insert(line.substr(line.find(": ") + 2));
        }
    }
    return names;
}

std::string tables_with_rows(const AppFolder& app) {
    std::string found;
    auto names = app.sql(
        "SELECT name FROM sqlite_schema WHERE type = 'table' AND name GLOB "
        "'sheaf:*:*' AND name NOT GLOB '*:t[er][xi]*' ORDER BY 1");
    std::ranges::replace(names, ';', '\n');
    for (const auto& name : split_lines(names)) {
        if (const auto count = app.sql("SELECT count(*) FROM \"" + name + '"'); count != "0;") {
            found += name + ' ';
        }
    }
    return found;
}

TEST_CASE("conform: the SQLite plugin passes, twice over, and keeps its data") {
    const AppFolder app;
    app.import("todos", "a.jsonl", R"({"id":"a","tag":"conform-"})");
    for (int round = 0; round < 2; ++round) {
        const auto run = app.sheaf({"conform", "--plugin", "db"});
        INFO(run.out);
        CHECK_EXIT(run, 0, " passed, 0 failed, 2 skipped");
        CHECK(checks(run, "skip").begin()->starts_with("lifecycle hooks"));
        CHECK(checks(run, "skip").rbegin()->starts_with("pages by cursor"));
        CHECK(run.err.find("may be left") == std::string::npos);
    }
    CHECK(app.exported("todos") == lines({R"({"id":"a","tag":"conform-"})"}));
    // Nothing deletes from a log, and the vector log remembers removals for a while.
    CHECK(tables_with_rows(app) ==
          "sheaf:sheaf_conform_documents:vectors sheaf:sheaf_conform_log:log sheaf:todos:records ");
}

TEST_CASE("conform: each defect fails the check that names it, and each check can fail") {
    const std::map<std::string, std::string> caught_by{
        {"missing_is_an_error", "a missing key is found as nothing"},
        {"invalid_json", "create stores the item and gives it back"},
        {"create_overwrites", "create of a taken key is a conflict"},
        {"hides_assigned_key", "create assigns a missing key"},
        {"update_replaces", "update replaces only the given fields"},
        {"vague_update", "update of a missing key is not_found"},
        {"upsert_only_creates", "upsert stores the item whole"},
        {"removes_another", "remove succeeds whether or not the key exists"},
        {"typed_keys", "an integer and its digits are one key"},
        {"trims_keys", "keys stay text"},
        {"one_collection", "collections are separate"},
        {"other_data_in_tier_3", "unqueued calls answer as queued ones do"},
        {"bad_lifecycle_hook", "lifecycle hooks cope with every kind of call"},
        {"by_position", "a batch of finds is matched by key"},
        {"fails_whole_call", "an error touches no sibling"},
        {"one_page", "a large batch is answered whole"},
        {"reads_first", "a tick answers as its calls would one by one"},
        {"scans_first", "find_all_by keeps its place among a tick's writes"},
        {"hides_links",
         "the scratch records are independent, or declared as linked and kept in order"},
        {"ignores_queries", "a query selects by equality, in key order"},
        {"pages_overlap", "pages by cursor list each record once"},
        {"pages_leave_gaps", "pages by cursor list each record once"},
        {"pages_never_end", "pages by cursor list each record once"},
        {"first_match_only", "find_all_by gives each caller its own records"},
        {"counts_skipped", "a bulk applies its writes in order, and counts them"},
        {"never_atomic", "an atomic bulk that fails leaves nothing"},
        {"always_atomic", "in a bulk that is not atomic, each write lands or fails by itself"},
        {"restarts_counter", "no number is issued twice"},
        {"ignores_sessions", "a session that is rolled back leaves nothing"},
        {"erase_finds_nothing", "a dict sets, gets, scans and erases"},
        {"never_expires", "an expired dict entry is absent"},
        {"prepend_pushes", "a list keeps its order"},
        {"hides_moved_time", "a log entry whose time is taken moves"},
        {"bytes_as_text", "a blob keeps its bytes"},
        {"loses_vectors", "a scan gives the documents' vectors"},
        {"finds_no_hits", "text search finds current words"},
    };
    Words defects;
    for (const auto& [defect, check] : caught_by) {
        defects.push_back(defect);
    }
    const auto run = conform_with(defects);
    CHECK_EXIT(run, 1);
    for (const auto& [defect, check] : caught_by) {
        const auto failure = fmt::format("FAIL  {}: {}\n      seen:   ", defect, check);
        INFO(failure);
        CHECK(run.out.find(failure) != std::string::npos);
    }

    // The wrapper itself is sound. Starting and stopping fail only by a crash or a hang.
    const auto sound = conform_with({"sound"});
    CHECK_EXIT(sound, 0);
    const auto failed = checks(run, "FAIL");
    for (const auto& check : checks(sound, "ok")) {
        CAPTURE(check);
        CHECK((failed.contains(check) || check.starts_with("it ")));
    }
}

TEST_CASE("conform: a plugin with sound cursors passes their check") {
    const auto run = conform_with({"pages_fit"});
    CHECK_EXIT(run, 0);
    CHECK_CONTAINS(run.out, "ok    pages_fit: pages by cursor list each record once");
}

TEST_CASE("conform: a unique index passes if its records are declared as linked, and only then") {
    const AppFolder app;
    app.sql("CREATE TABLE numbers (id TEXT PRIMARY KEY, n INTEGER UNIQUE, tag TEXT)");
    const auto conform = [&app](std::string_view setting) {
        app.write("app.yaml",
                  fmt::format("plugins: [{{library: sqlite, {} options: {{path: app.db, "
                              "tables: {{sheaf_conform_unique: numbers}}}}}}]",
                              setting));
        return app.sheaf({"conform"});
    };
    CHECK_EXIT(conform(""), 0);
    const auto overridden = conform("linked: false,");
    CHECK_EXIT(overridden, 1);
    CHECK_CONTAINS(overridden.out, "in sheaf_conform_unique, a create was refused because of");
    CHECK(app.sql("SELECT count(*) FROM numbers") == "0;");
}

TEST_CASE("conform: a failure says what was seen, and what to change") {
    const auto run = conform_with({"create_overwrites"});
    CHECK_CONTAINS(run.out,
                   lines({"FAIL  create_overwrites: create of a taken key is a conflict",
                          "      seen:   a second create of one key gave <a=2> instead of "
                          "<conflict>",
                          "      change: Answer with the error CONFLICT, and leave the stored "
                          "record as it is."}));
}

TEST_CASE("conform: a plugin that never finishes, hangs or crashes is reported") {
    for (const auto& [defect, change] : {std::pair("never_finishes", "Call `finish` exactly once"),
                                         std::pair("hangs", "Return from every hook"),
                                         std::pair("crashes", "Run this command in a debugger")}) {
        const bool waits = std::string_view(defect) != "crashes";
        const auto run = conform_with({defect}, waits ? "timeout: 500ms" : "");
        CHECK_EXIT(run, 1);
        CHECK_CONTAINS(run.out, fmt::format("FAIL  {}: ", defect));
        CHECK_CONTAINS(run.out, change);
    }
}

TEST_CASE("conform: a plugin is held only to what it does") {
    const auto run = conform_with({"read_only", "good_lifecycle_hook"});
    CHECK_EXIT(run, 0);
    CHECK_CONTAINS(run.out, "ok    read_only: a missing key is found as nothing");
    CHECK_CONTAINS(run.out,
                   "skip  read_only: upsert stores the item whole (it resolves no upsert)");
    CHECK_CONTAINS(run.out, "ok    good_lifecycle_hook: lifecycle hooks cope");
    CHECK_CONTAINS(run.out, "skip  good_lifecycle_hook: effects (");
}

TEST_CASE("conform: a plugin that resolves nothing does not pass, until its group is named") {
    const auto unnamed = conform_with({"one_group"});
    CHECK_EXIT(unnamed, 1);
    CHECK_CONTAINS(unnamed.out, "name one with --group");
    CHECK_EXIT(conform_with({"one_group"}, "", {"--group", "acme"}), 0);
    CHECK_EXIT(conform_with({"one_group"}, "batching: {groups: {acme: {max_size: 5}}}"), 0);
}

TEST_CASE("conform: it writes nothing to a scratch collection that holds someone's data") {
    const AppFolder app;
    app.import("sheaf_conform", "a.jsonl", R"({"id":"mine"})");
    const auto records = app.sheaf({"conform", "--plugin", "db"});
    CHECK_EXIT(records, 1);
    CHECK_CONTAINS(records.out, "it holds records that no such run wrote");
    CHECK(tables_with_rows(app) == "sheaf:sheaf_conform:records ");
    CHECK(app.exported("sheaf_conform") == lines({R"({"id":"mine"})"}));

    app.sql(R"(DELETE FROM "sheaf:sheaf_conform:records";)"
            R"(CREATE TABLE "sheaf:sheaf_conform_list:list"(position INTEGER PRIMARY KEY, value);)"
            R"(INSERT INTO "sheaf:sheaf_conform_list:list" VALUES (0, '"mine"'))");
    CHECK_CONTAINS(app.sheaf({"conform", "--plugin", "db"}).out,
                   "sheaf_conform_list has the size 1 before any write");
    CHECK(app.sql(R"(SELECT value FROM "sheaf:sheaf_conform_list:list")") == R"("mine";)");
}

TEST_CASE("conform: wrong usage is refused") {
    const AppFolder app;
    CHECK_EXIT(app.sheaf({"conform", "--plugin", "bd"}), 2, "no plugin is named \"bd\"");
    CHECK_EXIT(conform_with({"sound"}, "collections: {sheaf_conform: {kind: log}}"), 2,
               "must be of the kind records");
    app.write("app.yaml", "plugins: [{library: absent}]");
    CHECK_EXIT(app.sheaf({"conform"}), 2, "cannot find the library");
    app.write("app.yaml", "batching: true");
    CHECK_EXIT(app.sheaf({"conform"}), 2, "names no plugin");
}

}  // namespace
}  // namespace sheaf::test
