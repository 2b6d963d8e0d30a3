// sheaf import and export: dicts, lists, logs and blobs.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

namespace sheaf::test {
namespace {

namespace fs = std::filesystem;

TEST_CASE("each structure's export imports to the same, also twice") {
    const std::vector<std::array<std::string, 2>> structures{
        {"settings", lines({R"({"key":"a","value":{"n":1.50}})",
                            R"({"key":"b","value":7,"expires":"2999-01-01T00:00:00.000000Z"})"})},
        {"queue", lines({"[1]", R"("text")", R"("text")", "null", R"({"id":1})"})},
        {"events", lines({R"({"time":"1969-12-31T23:59:59.500000Z","value":"early"})",
                          R"({"time":"2026-03-01T09:30:00.000001Z","value":{"n":1}})"})},
        {"articles", lines({R"({"id":"a","text":"wheat"})", R"({"id":"b","n":[1]})"})},
    };
    for (const auto& [name, rows] : structures) {
        INFO(name);
        const AppFolder app;
        CHECK_EXIT(app.import(name, "rows.jsonl", rows + "{broken\n", {"--atomic"}), 1);
        CHECK(app.exported(name).empty());
        CHECK_EXIT(app.import(name, "rows.jsonl", rows, {"--atomic"}), 0);
        CHECK_EXIT(app.import(name, "rows.jsonl", rows), 0);
        CHECK(app.exported(name) == rows);

        const AppFolder copy;
        CHECK_EXIT(copy.import(name, "rows.json", app.exported(name, {"--format", "json"})), 0);
        CHECK(copy.exported(name) == rows);
        const auto table = app.exported(name, {"--format", "csv"});
        const AppFolder from_table;
        CHECK_EXIT(from_table.import(name, "rows.csv", table, {"--types"}), 0);
        CHECK(from_table.exported(name, {"--format", "csv"}) == table);
    }
}

TEST_CASE("a dict takes a map, or a table with a key column") {
    const AppFolder app;
    CHECK_EXIT(app.import("settings", "s.json", R"({"a": 1, "b": {"c":null}})"), 0);
    CHECK_EXIT(app.import("settings", "s.csv", "Key,value\nc,3\n"), 0);
    CHECK_EXIT(app.import("settings", "s.csv", "code,name\nd,Denmark\n", {"--key", "code"}), 0);
    CHECK(app.exported("settings") ==
          lines({R"({"key":"a","value":1})", R"({"key":"b","value":{"c":null}})",
                 R"({"key":"c","value":"3"})",
                 R"({"key":"d","value":{"code":"d","name":"Denmark"}})"}));
}

TEST_CASE("a list continues where an earlier run stopped, and refuses another file") {
    std::string rows;
    for (int i = 0; i < 3000; ++i) {
        rows += fmt::format("{}\n", i);
    }
    const AppFolder app;
    app.import("queue", "q.jsonl", rows.substr(0, rows.find("1500\n")));
    CHECK_EXIT(app.import("queue", "q.jsonl", rows), 0, "1500 rows stored, 1500 already there");
    CHECK_EXIT(app.import("queue", "q.jsonl", "9\n"), 2, "use --append");
    CHECK_EXIT(app.import("queue", "q.jsonl", "9\n", {"--append"}), 0);
    CHECK(app.exported("queue") == rows + "9\n");
}

TEST_CASE("a log keeps times, and rows of one time stay apart through a second run") {
    const std::string table =
        "at,what\n"
        "2026-03-01 10:30+01:00,b\n"
        "2026-03-01T09:00:00Z,a\n"
        "2026-03-01T09:30:00Z,c\n"
        "2026-03-01T09:30:00Z,c\n";
    const AppFolder app;
    CHECK_EXIT(app.import("events", "e.csv", table, {"--key", "at"}), 0, "4 rows stored");
    CHECK_EXIT(app.import("events", "e.csv", table, {"--key", "at"}), 0, "4 already there");
    std::string entries;
    for (const auto& line : split_lines(app.exported("events"))) {
        entries += Json(line)["time"].string().substr(11) + Json(line)["value"]["what"].string();
    }
    CHECK(entries == "09:00:00.000000Za09:30:00.000000Zb09:30:00.000001Zc09:30:00.000002Zc");
}

TEST_CASE("a log's times are never guessed") {
    const AppFolder app;
    CHECK_EXIT(app.import("events", "e.csv", "time,value\n01/02/2026,a\n"), 1, "is not a time");
    CHECK_EXIT(app.import("events", "e.csv", "time,value\n2026-02-30T00:00Z,a\n"), 1, "not a time");
    CHECK_EXIT(app.import("events", "e.csv", "time,value\n2026-03-01 09:30,a\n"), 1, "--utc");
    CHECK_EXIT(app.sheaf({"import", "events", "e.csv", "--utc"}), 0);
    CHECK_EXIT(app.import("events", "e.jsonl", R"({"n":1})"), 1, "--append");
    CHECK_EXIT(app.sheaf({"import", "events", "e.jsonl", "--append"}), 0);
    CHECK(split_lines(app.exported("events")).size() == 2);
}

TEST_CASE("a folder of blobs comes back byte for byte") {
    const AppFolder app;
    const std::string binary("\0\xFF\r\n\0", 5);
    app.write("in/empty", "");
    // On Windows only a UTF-8 literal makes that name.
    const std::filesystem::path accented = u8"deep/er/\u00E9.bin";
    std::filesystem::rename(app.write("in/deep/er/e.bin", binary), app / "in" / accented);
    for (int run = 0; run < 2; ++run) {
        CHECK_EXIT(app.sheaf({"import", "files", "in"}), 0, "2 files stored");
    }
    CHECK(app.exported("files", {"--format", "csv"}) ==
          "key,size,metadata\ndeep/er/\xC3\xA9.bin,5,{}\nempty,0,{}\n");
    CHECK_EXIT(app.sheaf({"export", "files", "-o", "out"}), 0, "2 blobs exported");
    CHECK(read_file(app / "out" / accented) == binary);
    CHECK(app.read("out/empty").empty());

    CHECK_EXIT(app.sheaf({"export", "files", "-o", "out"}), 2, "new or empty");
    CHECK_EXIT(app.sheaf({"export", "files"}), 2, "--output");
    CHECK_EXIT(app.sheaf({"import", "files", "app.yaml"}), 2, "from a folder");
}

TEST_CASE("keys that are no safe paths stay in the folder, and survive with their metadata") {
    const AppFolder app;
    const Words keys{"../outside", (app / "absolute").string(), "a", "a/b", ".sheaf/a", "x\ny"};
    for (std::size_t i = 0; i < keys.size(); ++i) {
        app.write(fmt::format("in/{}", i), keys[i]);
        app.write(fmt::format("in/.sheaf/{}", i),
                  fmt::format(R"({{"format":1,"key":{},"metadata":{{"n":{}}}}})",
                              sheaf::quote(keys[i]), i));
    }
    CHECK_EXIT(app.sheaf({"import", "files", "in"}), 0, "6 files stored");
    CHECK_EXIT(app.sheaf({"export", "files", "-o", "out"}), 0);
    CHECK(!fs::exists(app / "outside"));
    CHECK(!fs::exists(app / "absolute"));

    const AppFolder copy;
    CHECK_EXIT(copy.sheaf({"import", "files", (app / "out").string()}), 0);
    const auto listing = copy.exported("files", {"--format", "jsonl"});
    CHECK(listing == app.exported("files", {"--format", "jsonl"}));
    CHECK_CONTAINS(listing, R"({"key":"../outside","size":10,"metadata":{"n":0}})");
}

#ifndef _WIN32
TEST_CASE("a link, a file above the limit and a newer note each fail alone") {
    const AppFolder app("limits: {blob_bytes: 100}");
    app.write("in/good", "1");
    app.write("in/large", std::string(101, 'x'));
    app.write("in/newer", "1");
    app.write("in/.sheaf/newer", R"({"format":2})");
    fs::create_symlink(app / "app.yaml", app / "in/link");
    CHECK_EXIT(app.sheaf({"import", "files", "in", "--atomic"}), 1, "0 files stored");

    const auto imported = app.sheaf({"import", "files", "in"});
    CHECK_EXIT(imported, 1, "1 file stored, 3 failed");
    CHECK_CONTAINS(imported.err, "link: it is a link");
    CHECK_CONTAINS(imported.err, "large: too_large");
    CHECK_CONTAINS(imported.err, "a newer Sheaf");
}
#endif

TEST_CASE("documents keep their vectors bit for bit, and their own members of that name") {
    const auto rows = lines({
        R"({"id":10,"_sheaf_vector":[-0,1e-45,3.4028235e+38]})",
        R"({"id":9,"__sheaf_vector":[7],"___sheaf_vector":"x","_sheaf_vector":[0.1,7.038530691851209e-26,1]})",
        R"({"id":"a","__sheaf_vector":[1,2,3]})",
    });
    for (const auto& flags : {Words{}, Words{"--atomic"}}) {
        const AppFolder app;
        CHECK_EXIT(app.import("articles", "a.jsonl", rows, flags), 0, "3 rows stored");
        const auto vectors = [](const AppFolder& of) {
            return of.sql(R"(SELECT hex(vector) FROM "sheaf:articles:vectors" ORDER BY id)");
        };
        CHECK(vectors(app) == "0000008001000000FFFF7F7F;CDCCCC3DFD43AE150000803F;");
        CHECK(app.sql(R"(SELECT item FROM "sheaf:articles:records" ORDER BY id)") ==
              R"({"id":10};{"id":9,"_sheaf_vector":[7],"__sheaf_vector":"x"};)"
              R"({"id":"a","_sheaf_vector":[1,2,3]};)");
        CHECK(app.exported("articles") == rows);

        const AppFolder copy;
        CHECK_EXIT(
            copy.import("articles", "a.csv", app.exported("articles", {"--format", "csv"}), flags),
            0);
        CHECK(vectors(copy) == vectors(app));
    }
}

TEST_CASE("a vector may stand anywhere in its row, and a bad one is a bad row") {
    const AppFolder app;
    const auto rows = lines(
        {R"({ "_sheaf_vector" : [1,2] , "id":"a"})", R"({"id":"b","_sheaf_vector":[3,4],"n":1})",
         R"({"id":"c","_sheaf_vector":[1,1e39]})", R"({"id":"d","_sheaf_vector":"text"})",
         R"({"id":"e","_sheaf_vector":[1,2,3]})", R"({"id":"b","_sheaf_vector":null})",
         R"({"id":"f"})", R"({"id":"f","_sheaf_vector":[5,6]})"});
    CHECK_EXIT(app.import("articles", "a.jsonl", rows, {"--atomic"}), 1, "line 4: bad_request");
    CHECK(app.exported("articles").empty());
    CHECK_EXIT(app.import("articles", "a.jsonl", rows), 1, "5 rows stored, 3 failed");
    CHECK(app.exported("articles") == lines({R"({"id":"a","_sheaf_vector":[1,2]})", R"({"id":"b"})",
                                             R"({"id":"f","_sheaf_vector":[5,6]})"}));
}

TEST_CASE("documents of a plugin that gives no vectors are exported with a note") {
    const AppFolder app;
    app.use_scripted_plugin("rows: 1, structures: true", "collections: {t: {kind: documents}}");
    const auto exported = app.sheaf({"export", "t"});
    CHECK_EXIT(exported, 0, "does not give out vectors");
    CHECK(exported.out == lines({R"({"id":0,"s":""})"}));
}

#ifndef _WIN32
TEST_CASE("a folder's import leaves out the store's own files, under any name") {
    const AppFolder app;
    CHECK_EXIT(app.import("t", "app.db-backup", "id\n1\n"), 0);
    std::filesystem::create_directory(app / "deep");
    std::filesystem::create_hard_link(app / "app.db", app / "deep/copy");
    const auto imported = app.sheaf({"import", "files", "deep/.."});
    CHECK_EXIT(imported, 0, "2 files stored, 0 failed");
    for (const std::string name : {"app.db", "app.db-wal", "app.db-shm", "deep/copy"}) {
        CHECK_CONTAINS(imported.err, "note: " + name + " is one of the store's own files");
    }
    CHECK(app.sql(R"(SELECT key FROM "sheaf:files:blobs" ORDER BY key)") ==
          "app.db-backup;app.yaml;");
}

TEST_CASE("no command takes one of the store's own files as its input or output") {
    const AppFolder app;
    CHECK_EXIT(app.import("t", "t.csv", "id\n1\n"), 0);
    std::filesystem::create_symlink("app.db", app / "link");
    CHECK_EXIT(app.sheaf({"export", "t", "-o", "app.db-wal"}), 2, "the store's own files");
    app.write("app.db-journal", "");
    std::filesystem::create_symlink("app.db-journal", app / "other");
    CHECK_EXIT(app.sheaf({"export", "t", "-o", "other"}), 2, "the store's own files");
    for (const std::string name : {"./app.db", "link"}) {
        for (const auto& words : {Words{"import", "t", name}, Words{"run", name},
                                  Words{"bulk", name}, Words{"export", "t", "-o", name}}) {
            CAPTURE(words.front());
            CHECK_EXIT(app.sheaf(words), 2, name + " is one of the store's own files");
        }
    }
    CHECK(app.exported("t") == lines({R"({"id":"1"})"}));

    auto redirected = AppFolder::command({"import", "u", "t.csv"});
    redirected.insert(redirected.begin(), {"/bin/sh", "-c", R"(exec "$0" "$@" <t.csv)"});
    CHECK_EXIT(Process(redirected, app.path()).finish(), 0);
}
#endif

}  // namespace
}  // namespace sheaf::test
