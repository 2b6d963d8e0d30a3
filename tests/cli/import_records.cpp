// sheaf import: JSON, second runs, and --atomic.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

namespace sheaf::test {
namespace {

std::string numbered_table(int rows) {
    std::string table = "id,n\n";
    for (int i = 0; i < rows; ++i) {
        table += fmt::format("{},{}\n", i, i);
    }
    return table;
}

TEST_CASE("JSON in each of its layouts gives the same items") {
    const std::string a = R"({"id":"a","n":1.50})";
    const std::string b = R"({"id":"b","s":"] }\""})";
    const AppFolder app;
    int count = 0;
    const auto check = [&](const std::string& file, const std::string& bytes,
                           const Words& flags = {}) {
        INFO(bytes);
        const auto collection = "t" + std::to_string(++count);
        CHECK_EXIT(app.import(collection, file, bytes, flags), 0);
        CHECK(app.exported(collection) == lines({a, b}));
    };
    check("t.jsonl", lines({b, "", a}));
    check("t.json", lines({a, b}));
    check("t.txt", lines({a, b}));
    check("t.json", "[" + a + "," + b + "]");
    check("t.jsonl", "\xEF\xBB\xBF[\r\n  {\r\n    \"ID\": \"a\",\r\n \"n\": 1.50},\r\n" + b + "]");
    check("t.json", "{\"rows\":[" + a + "," + b + "]}");
    check("t.json", "{\"total\":2,\"data\":[" + a + "," + b + "]}", {"--member", "data"});
    CHECK_EXIT(app.sheaf({"import", "t", "t.json"}), 2, "say so with --member");
}

TEST_CASE("a bad JSON row is reported with its line, and the others are stored") {
    const AppFolder app;
    const auto imported = app.import(
        "t", "t.jsonl", lines({R"({"id":1})", R"({"id":2,})", "7", R"({"id":[]})", R"({"id":5})"}));
    CHECK_EXIT(imported, 1, "2 rows stored, 3 failed");
    CHECK_CONTAINS(imported.err, "line 2: invalid JSON at column 9");
    CHECK_CONTAINS(imported.err, "line 3: bad_request: a row must be a JSON object");
    CHECK_CONTAINS(imported.err, "line 4: bad_request");

    CHECK_EXIT(app.import("u", "u.json", "[{\"id\":1},\n{\"id\":tru},\n{\"id\":3}]"), 1, "line 2");
    CHECK(app.exported("u") == lines({R"({"id":1})", R"({"id":3})"}));
    CHECK_EXIT(app.import("v", "v.json", R"([{"id":1},{"id":2})"), 1, "its closing bracket");
}

TEST_CASE("the subdivisions of iso-codes import as they are") {
    const AppFolder app;
    const std::string file = "/usr/share/iso-codes/json/iso_3166-2.json";
    const auto whole = read_file(file);
    int count = 0;
    for (auto entry = Json(whole)["3166-2"].begin(); entry != Json::end(); ++entry) {
        ++count;
    }
    CHECK_EXIT(app.sheaf({"import", "places", file, "--key", "code"}), 0,
               fmt::format("{} rows stored", count));
    CHECK(split_lines(app.exported("places")).at(0) ==
          R"({"id":"AD-02","name":"Canillo","type":"Parish"})");
}

TEST_CASE("a second run replaces items whole, and the last row of a key wins") {
    for (const auto& flags : {Words{}, Words{"--atomic"}}) {
        const AppFolder app;
        app.import("airports", "a.csv", "iata,old\nOSL,1\nLHR,2\nCDG,3\n", flags);
        const auto rows = lines({R"({"iata":"OSL","first":1})", R"({"iata":"ZRH","first":1})",
                                 R"({"iata":"OSL","n":3})", R"({"iata":"ZRH","n":4})",
                                 R"({"iata":"CDG","a.b":5})"});
        for (int run = 0; run < 2; ++run) {
            CHECK_EXIT(app.import("airports", "a.jsonl", rows, flags), 0, "5 rows stored");
            CHECK(app.exported("airports") ==
                  lines({R"({"iata":"CDG","a.b":5})", R"({"iata":"LHR","old":"2"})",
                         R"({"iata":"OSL","n":3})", R"({"iata":"ZRH","n":4})"}));
        }
    }
}

TEST_CASE("a row that replaces an earlier one of the file is reported, with both lines") {
    for (const auto& flags : {Words{}, Words{"--atomic"}}) {
        const AppFolder app;
        for (const std::string name : {"t", "articles", "settings"}) {
            CAPTURE(name);
            const auto rows = fmt::format("{},value\na,1\nb,2\na,3\nc,4\na,5\n",
                                          name == "settings" ? "key" : "id");
            const std::string same = R"(, which has the same key "a")";
            const auto imported = app.import(name, "r.csv", rows, flags);
            CHECK_EXIT(imported, 0);
            CHECK(imported.err ==
                  lines({"sheaf: note: r.csv, line 4: it replaced the row of line 2" + same,
                         "sheaf: note: r.csv, line 6: it replaced the row of line 4" + same,
                         "sheaf: note: 2 of the stored rows were replaced by later ones",
                         "5 rows stored, 0 failed"}));
        }
        CHECK_EXIT(app.import("u", "u.jsonl", lines({R"({"id":7})", R"({"id":"7"})"}), flags), 0,
                   "line 2: it replaced the row of line 1");
    }
}

TEST_CASE("only a row that was stored has replaced another") {
    for (const auto& flags : {Words{"--append"}, Words{"--append", "--atomic"}}) {
        const AppFolder app("batching: true", "tables: {users: users}");
        app.sql("CREATE TABLE users (id INTEGER PRIMARY KEY, age INTEGER CHECK (age >= 0))");
        const auto refused = app.import("users", "u.csv", "id,age\n5,1\n5,-1\n", flags);
        CHECK_EXIT(refused, 1, "line 3: bad_request");
        CHECK(refused.err.find("replaced") == std::string::npos);
    }
}

TEST_CASE("--atomic fills a small limits.bulk_bytes a window at a time") {
    const AppFolder app("limits: {bulk_bytes: 16KiB}");
    CHECK_EXIT(app.import("t", "t.csv", numbered_table(300), {"--atomic"}), 0, "300 rows stored");
}

TEST_CASE("--append gives keys to rows that have none") {
    for (const auto& flags : {Words{"--append"}, Words{"--append", "--atomic"}}) {
        const AppFolder app;
        CHECK_EXIT(app.import("invoices", "i.csv", "total,to\n5,a\n6,b\n", flags), 0);
        CHECK(app.exported("invoices", {"--format", "csv"}) ==
              "id,total,to\nINV-001,5,a\nINV-002,6,b\n");
    }
}

TEST_CASE("--atomic stores nothing if a row far down is bad") {
    const AppFolder app;
    app.import("t", "t.csv", "id,n\n1,old\n");
    const auto table = numbered_table(2000);
    CHECK_EXIT(app.import("t", "t.csv", table + "x,1,2\n", {"--atomic"}), 1, "line 2002");
    CHECK(app.exported("t") == lines({R"({"id":"1","n":"old"})"}));
    CHECK_EXIT(app.import("t", "t.csv", table, {"--atomic"}), 0, "2000 rows stored");
    CHECK(split_lines(app.exported("t")).size() == 2000);
}

TEST_CASE("a table's constraints refuse single rows, and no delete cascades") {
    const AppFolder app("batching: true", "tables: {users: users}");
    app.sql(
        "CREATE TABLE users (id INTEGER PRIMARY KEY, age INTEGER CHECK (age >= 0));"
        "CREATE TABLE posts (author REFERENCES users ON DELETE CASCADE);"
        "INSERT INTO users VALUES (1, 20); INSERT INTO posts VALUES (1);");
    const std::string table = "id,age\n1,30\n2,-1\n3,40\n";

    CHECK_EXIT(app.import("users", "u.csv", table, {"--atomic"}), 1, "line 3: bad_request");
    CHECK(app.sql("SELECT * FROM users") == "1;20;");
    CHECK_EXIT(app.import("users", "u.csv", table), 1, "line 3: bad_request");
    CHECK(app.sql("SELECT * FROM users") == "1;30;3;40;");
    CHECK_EXIT(app.import("users", "u.csv", "id,age\n1,31\n", {"--atomic"}), 0);
    CHECK(app.sql("SELECT age FROM users JOIN posts ON author = id") == "31;");
}

TEST_CASE("a backend that is down ends the import after a few lines") {
    const auto imported = AppFolder().import("offline", "t.csv", numbered_table(5000));
    CHECK_EXIT(imported, 1, "stopped early");
    CHECK_CONTAINS(imported.err, "line 2: unavailable");
    CHECK(split_lines(imported.err).size() < 20);
}

TEST_CASE("import reads standard input") {
    const AppFolder app("");
    CHECK_EXIT(app.sheaf({"import", "t", "-"}, numbered_table(1000)), 0, "1000 rows stored");
}

#ifndef _WIN32
TEST_CASE("progress shows on a terminal, and nowhere else") {
    const AppFolder app;
    CHECK(app.import("t", "t.csv", numbered_table(10)).err == "10 rows stored, 0 failed\n");
    CHECK_EXIT(Process(AppFolder::command({"import", "t", "t.csv"}), app.path(), Stderr::terminal)
                   .finish(),
               0, "#] 100%  1 row\r");
    const auto exported =
        Process(AppFolder::command({"export", "t"}), app.path(), Stderr::terminal).finish();
    CHECK_EXIT(exported, 0, "1 row\r");
    CHECK(exported.out == app.exported("t"));
}
#endif

}  // namespace
}  // namespace sheaf::test
