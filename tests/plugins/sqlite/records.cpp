// What is stored, under which names, and what opening a file does.
#include "file.hpp"

#include <set>

namespace sheaf::test {

using namespace std::string_literals;

TEST_CASE_FIXTURE(SqliteFile, "items come back byte for byte, also from another store") {
    const std::string item =
        "{ \"id\" : \"a\",\n\t\"n\":1.10, \"big\":1234567890123456789, \"e\":1E+2, "
        "\"s\":\"\\u0000\\ud83d\\ude00\\/\xC3\xA9\" }";
    const auto large = record("large", 1, 3'000'000);
    {
        const auto store = open();
        CHECK(store.collection("todos").create(item).get().text() == item);
        store.collection("todos").upsert(large).get();
    }
    const auto store = open();
    const auto todos = store.collection("todos");
    CHECK(text(todos.find_first("a").get()) == item);
    CHECK(text(todos.find_first(Query().where("n", 1.1)).get()) == item);
    CHECK((text(todos.find_first("large").get()) == large));

    auto updated = item;
    updated.replace(updated.find("1E+2"), 4, "3.0");
    CHECK(todos.update("a", R"({"e":3.0})").get().text() == updated);
    CHECK(text(todos.find_first("a").get()) == updated);
}

TEST_CASE_FIXTURE(SqliteFile, "keys are compared by their text, and by nothing else") {
    const auto store = open();
    const auto todos = store.collection("todos");
    const std::vector<std::string> keys{"07", "7", "7.0", "A", "a", "a\0b"s, "a\0c"s, "a ", "a'--"};
    for (const auto& key : keys) {
        CHECK(outcome(todos.create(record(key))) == "ok");
    }
    CHECK(outcome(todos.create(R"({"id":7})")) == "conflict");
    const auto all = todos.find_many(Query()).get();
    REQUIRE(all.size() == keys.size());
    for (std::size_t at = 0; at < keys.size(); ++at) {
        CHECK(all[at].text() == record(keys[at]));
        CHECK(text(todos.find_first(keys[at]).get()) == record(keys[at]));
    }
}

TEST_CASE_FIXTURE(SqliteFile, "any name is a collection of its own") {
    const std::vector<std::string> names{"todos",         "Todos",
                                         "TODOS",         "%54odos",
                                         "todos:records", "a\"; DROP TABLE t; --",
                                         "sqlite_master", "_sheaf_effects",
                                         "format",        "\xC3\xA9t\xC3\xA9",
                                         "a b",           "a\tb"};
    const auto store = open();
    for (const auto& name : names) {
        CHECK(store.collection(name).find_many(Query()).get().empty());
        CHECK(outcome(store.collection(name).create(R"({"id":1,"in":)" + quote(name) + "}")) ==
              "ok");
    }
    for (const auto& name : names) {
        CHECK(store.collection(name).find_first(1).get().value()["in"].string() == name);
    }
}

TEST_CASE_FIXTURE(SqliteFile, "a tick can use more collections than are kept open") {
    const auto store = open();
    std::vector<Future<Item>> updates;
    auto tick = store.tick();
    for (int n = 0; n < 300; ++n) {
        store.collection("c" + std::to_string(n)).create(record("a"));
    }
    for (int n = 0; n < 300; ++n) {
        updates.push_back(store.collection("c" + std::to_string(n)).update("a", record("a", n)));
    }
    tick.end();
    int n = 0;
    for (const auto& update : updates) {
        CHECK(update.get().text() == record("a", n++));
    }
}

TEST_CASE_FIXTURE(SqliteFile, "a collection that was never written is empty, and gets no table") {
    const auto store = open();
    const auto todos = store.collection("todos");
    CHECK(text(todos.find_first("a").get()) == "nothing");
    CHECK(todos.find_all_by("n", 1).get().empty());
    CHECK(outcome(todos.update("a", "{}")) == "not_found");
    CHECK(outcome(todos.remove("a")) == "ok");
    CHECK(sql("SELECT count(*) FROM sqlite_schema WHERE name LIKE '%todos%'") == "0");

    open().collection("todos").create(record("a")).get();
    CHECK(text(todos.find_first("a").get()) == record("a"));
    CHECK(outcome(todos.update("a", "{}")) == "ok");
}

TEST_CASE_FIXTURE(SqliteFile, "assigned keys are ascending UUIDs, and leave the item as it was") {
    const auto store = open();
    const auto todos = store.collection("todos");
    const auto keyed = [&todos](const std::string& item) {
        const auto stored = todos.create(item).get();
        const auto key = stored["id"].string();
        CHECK(todos.find_first(key).get() == stored);
        std::string shown(stored.text());
        return shown.replace(shown.find(key), key.size(), "K");
    };
    CHECK(keyed("{ }") == R"({"id":"K" })");
    CHECK(keyed(R"({ "n":1.0})") == R"({"id":"K", "n":1.0})");
    CHECK(keyed(R"({"n":1, "id": null })") == R"({"n":1, "id": "K" })");

    std::string latest;
    for (const auto& result : todos.create_many(std::vector<std::string>(5000, "{}")).get()) {
        const auto key = result.value()["id"].string();
        REQUIRE(key > latest);
        latest = key;
    }
    REQUIRE(latest.size() == 36);
    CHECK(latest.substr(13, 2) == "-7");
    CHECK(std::set<char>{'8', '9', 'a', 'b'}.contains(latest[19]));
}

TEST_CASE_FIXTURE(SqliteFile, "the file is in WAL mode, and other programs can maintain it") {
    sql("PRAGMA user_version = 42; PRAGMA application_id = 7; CREATE TABLE theirs (x)");
    const auto store = open(R"("indexes":{"todos":["n"]})");
    store.collection("todos").create(record("a", 1)).get();
    CHECK(sql("PRAGMA user_version; PRAGMA application_id; PRAGMA journal_mode") == "42 7 wal");
    CHECK(sql(R"(SELECT key, item FROM "sheaf:todos:records")") == "a|" + record("a", 1));
    CHECK(sql("VACUUM; REINDEX; PRAGMA integrity_check") == "ok");
    CHECK(keys_of(store.collection("todos").find_all_by("n", 1).get()) == "a");
}

TEST_CASE("a file that cannot be used is refused with its path and the cause") {
    const Scratch folder;
    const auto refusal = [](const std::filesystem::path& file) {
        return thrown([&] { Store::open(sqlite_config(file)); });
    };
    CHECK_CONTAINS(refusal(folder / "missing/a.db"),
                   "a.db: unable to open database file; its folder");
    CHECK_CONTAINS(refusal(":memory:"), "use a temporary file");

    const std::string prose(2000, 'x');
    CHECK_CONTAINS(refusal(folder.write("notes.txt", prose)), "notes.txt: file is not a database");
    CHECK(read_file(folder / "notes.txt") == prose);

    Sql(folder / "wide.db")("PRAGMA encoding = 'UTF-16le'; CREATE TABLE t (x)");
    CHECK_CONTAINS(refusal(folder / "wide.db"), "as UTF-16, and Sheaf needs UTF-8");
}

TEST_CASE("closing the store leaves one file behind") {
    const Scratch folder;
    const auto store = Store::open(sqlite_config(folder / "a.db"));
    store.collection("todos").create(record("a")).get();
    store.collection("todos").find_first("a").get();
    CHECK(std::filesystem::exists(folder / "a.db-wal"));
    store.close();
    CHECK_FALSE(std::filesystem::exists(folder / "a.db-wal"));
}

TEST_CASE("the shipped configuration opens, and keeps its data beside itself") {
    const Scratch folder;
    const auto file = folder.write("sqlite.yaml", read_file(source_dir() / "config/sqlite.yaml"));
    auto config = Config::load(file);
    config.plugin_paths.push_back(binary_dir() / "lib/sheaf");
    Store::open(config).collection("todos").create(record("a")).get();
    CHECK(Sql(folder / "sheaf.db")(R"(SELECT key FROM "sheaf:todos:records")") == "a");
}

}  // namespace sheaf::test
