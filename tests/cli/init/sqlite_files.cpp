// `sheaf init` on SQLite files that another client has made.
#include "cli/init/init_folder.hpp"

#include <sqlite3.h>

#include <map>
#include <memory>

namespace sheaf::test {
namespace {

namespace fs = std::filesystem;

constexpr const char* users_sql =
    "CREATE TABLE users (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT);"
    "INSERT INTO users (name) VALUES ('Ada');";

std::string rows_of(const InitFolder& app, const std::string& collection,
                    const std::string& config = "sheaf.yaml") {
    const auto exited = app.run({"export", "-c", config, collection});
    CHECK_EXIT(exited, 0);
    return exited.out;
}

/// A hash of each file of the folder, by name.
std::map<std::string, std::size_t> files_in(const fs::path& folder) {
    std::map<std::string, std::size_t> files;
    for (const auto& file : fs::directory_iterator(folder)) {
        files[file.path().filename().string()] = std::hash<std::string>()(read_file(file.path()));
    }
    return files;
}

void check_maps_users_untouched(const InitFolder& app, const std::string& file) {
    const auto folder = (app / file).parent_path();
    const auto before = files_in(folder);
    const auto exited = app.run({"init", file, "-o", "-"});
    CHECK_EXIT(exited, 0, "sqlite maps 1 collection: users\n");
    CHECK(files_in(folder) == before);
}

TEST_CASE("init maps the tables of a SQLite file, and says why it leaves others") {
    const InitFolder app;
    app.sql(std::string(users_sql) + R"(
        CREATE TABLE "on" (code TEXT PRIMARY KEY, n) WITHOUT ROWID;
        INSERT INTO "on" VALUES ('007', 1);
        CREATE TABLE "a ${b} #c: 'd'" (a, b, "null" TEXT NOT NULL UNIQUE, PRIMARY KEY (a, b));
        INSERT INTO "a ${b} #c: 'd'" VALUES (1, 2, 'x');
        CREATE TABLE loose (mail TEXT UNIQUE);
        INSERT INTO loose VALUES ('a@b');
        CREATE TABLE pairs (a, b, PRIMARY KEY (a, b)) WITHOUT ROWID;
        CREATE TABLE "two
lines" (a, b, PRIMARY KEY (a, b)) WITHOUT ROWID;
        CREATE TABLE bare (a);
        INSERT INTO bare VALUES (5);
        CREATE TABLE hashes (id BLOB PRIMARY KEY);
        CREATE TABLE levels (id REAL PRIMARY KEY);
        CREATE VIEW names AS SELECT name FROM users;
        CREATE VIRTUAL TABLE search USING fts5 (words);
        ANALYZE;)" +
            "CREATE TABLE \"caf\xE9\" (id INTEGER PRIMARY KEY);");
    fs::create_directory(app / "conf");
    CHECK_EXIT(app.run({"init", "app.db", "-o", "conf/a.yaml"}), 0, "sqlite maps 5 collections");
    auto yaml = app.read("conf/a.yaml");
    for (const auto* part : {"path: ../app.db\n", R"("pairs" is not mapped, because no column is)",
                             R"("two\u000alines" is not mapped)", R"("caf?" is not mapped)",
                             "  hashes: hashes", "  levels: levels", "# search: search"}) {
        CHECK_CONTAINS(yaml, part);
    }
    CHECK(yaml.find("search_") == std::string::npos);
    CHECK(yaml.find("sqlite_") == std::string::npos);
    CHECK(rows_of(app, "users", "conf/a.yaml") == lines({R"({"id":1,"name":"Ada"})"}));
    CHECK(rows_of(app, "on", "conf/a.yaml") == lines({R"({"code":"007","n":1})"}));
    CHECK(rows_of(app, "a ${b} #c: 'd'", "conf/a.yaml") == lines({R"({"a":1,"b":2,"null":"x"})"}));

    // A suggestion works once its two lines are taken up.
    for (const auto* line : {"# loose:", "# bare:", "# names:"}) {
        yaml.erase(yaml.find(line), 2);
        yaml.erase(yaml.find(line), 2);
    }
    app.write("conf/a.yaml", yaml);
    CHECK(rows_of(app, "loose", "conf/a.yaml") == lines({R"({"mail":"a@b"})"}));
    CHECK(rows_of(app, "bare", "conf/a.yaml") == lines({R"({"rowid":1,"a":5})"}));
    CHECK(rows_of(app, "names", "conf/a.yaml") == lines({R"({"name":"Ada"})"}));
}

TEST_CASE("init maps a table under the name that the user gives") {
    const InitFolder app;
    app.sql("CREATE TABLE t_ports (code TEXT PRIMARY KEY); INSERT INTO t_ports VALUES ('OSL')");
    CHECK_EXIT(app.run({"init", "app.db", "--option", "tables.a=b"}), 2, R"(no table "b")");
    CHECK_EXIT(app.run({"init", "app.db", "--option", "path=b.db"}), 2, "names another file");
    CHECK_EXIT(app.run({"init", "app.db", "--option", "tables.ports=t_ports"}), 0,
               "maps 1 collection: ports\n");
    CHECK(rows_of(app, "ports") == lines({R"({"code":"OSL"})"}));
}

TEST_CASE("init describes a file that Sheaf made") {
    const InitFolder app;
    CHECK_EXIT(app.import("airports", "a.jsonl", R"({"iata":"OSL","id":5})"), 0);
    CHECK_EXIT(app.import("Todos", "a.jsonl", R"({"id":"a"})"), 0);
    CHECK_EXIT(app.import("invoices", "a.jsonl", R"({"sum":1})", {"--append"}), 0);
    CHECK_EXIT(app.import("articles", "a.jsonl", R"({"id":"a","text":"hello"})"), 0);
    CHECK_EXIT(app.import("settings", "a.json", R"({"colour":"red"})"), 0);
    CHECK_EXIT(app.import("queue", "a.json", "[1,2]"), 0);
    app.sql("CREATE TABLE airports (id INTEGER PRIMARY KEY)");

    CHECK_EXIT(app.run({"init", "app.db"}), 0, "maps 6 collections");
    const auto yaml = app.read("sheaf.yaml");
    CHECK_CONTAINS(yaml, "airports: {key: iata}");
    CHECK_CONTAINS(yaml, "articles: {kind: documents}");
    CHECK_CONTAINS(yaml, "# sequence:");
    CHECK_CONTAINS(yaml, R"("airports" is not mapped, because another collection has that name)");
    CHECK(yaml.find("sheaf:") == std::string::npos);
    for (const auto* name : {"airports", "Todos", "invoices", "articles", "settings", "queue"}) {
        CHECK(rows_of(app, name) == app.exported(name));
    }
}

TEST_CASE("init leaves a SQLite file and its folder as they are") {
    const InitFolder app;
    SUBCASE("with a rollback journal") {
        app.sql(users_sql);
        check_maps_users_untouched(app, "app.db");
    }
    SUBCASE("in WAL mode, without a log, under a name that is special in a URI") {
        app.sql(std::string("PRAGMA journal_mode = WAL;") + users_sql);
        fs::rename(app / "app.db", app / "a #%41&.data");
        check_maps_users_untouched(app, "a #%41&.data");
    }
    SUBCASE("with the table only in the log") {
        sqlite3* opened = nullptr;
        sqlite3_open((app / "app.db").string().c_str(), &opened);
        const std::unique_ptr<sqlite3, decltype(&sqlite3_close)> live(opened, sqlite3_close);
        const auto sql = std::string("PRAGMA journal_mode = WAL;") + users_sql;
        REQUIRE(sqlite3_exec(opened, sql.c_str(), nullptr, nullptr, nullptr) == SQLITE_OK);

        // This comes first, since on POSIX to read the files here drops the connection's locks.
        CHECK_EXIT(app.run({"init", "app.db", "-o", "-"}), 0, "maps 1 collection: users\n");
#ifndef _WIN32
        check_maps_users_untouched(app, "app.db");
        fs::create_symlink("app.db", app / "link.db");
        check_maps_users_untouched(app, "link.db");
#endif
        app.write("copy/app.db", app.read("app.db"));
        app.write("copy/app.db-wal", app.read("app.db-wal"));
        check_maps_users_untouched(app, "copy/app.db");
    }
    SUBCASE("in a read-only folder") {
        app.sql(std::string("PRAGMA journal_mode = WAL;") + users_sql);
        fs::permissions(app.write("fixed/app.db", app.read("app.db")), fs::perms::owner_read);
        fs::permissions(app / "fixed", fs::perms::owner_read | fs::perms::owner_exec);
        check_maps_users_untouched(app, "fixed/app.db");
        fs::permissions(app / "fixed", fs::perms::owner_all);
        fs::permissions(app / "fixed/app.db", fs::perms::owner_all);
    }
}

TEST_CASE("init refuses a SQLite file that it cannot use, and creates none") {
    const InitFolder app;
    const auto init = [&](const std::string& file) {
        return app.run({"init", file, "--plugin", "sqlite"});
    };
    CHECK_EXIT(init("app.db"), 2, "there is no such file");
    CHECK(!app.has("app.db"));
    app.write("text.db", "This is not a database, whatever its name.");
    CHECK_EXIT(init("text.db"), 2, "no plugin recognises it");
    CHECK_EXIT(init("."), 2, "no plugin recognises it");

    app.sql(std::string("PRAGMA encoding = 'UTF-16';") + users_sql);
    CHECK_EXIT(init("app.db"), 2, "Sheaf needs UTF-8");
    app.write("cut.db", app.read("app.db").substr(0, 200));
    CHECK_EXIT(init("cut.db"), 2, "malformed");
    CHECK_EXIT(app.run({"init", "app.db", "-o", "./app.db", "--force"}), 2, "the source itself");

    fs::remove(app / "app.db");
    app.sql(R"(CREATE TABLE "sheaf:format" (version); INSERT INTO "sheaf:format" VALUES (99))");
    CHECK_EXIT(init("app.db"), 2, "upgrade Sheaf");
    CHECK(!app.has("sheaf.yaml"));
}

}  // namespace
}  // namespace sheaf::test
