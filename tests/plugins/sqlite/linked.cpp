// Users' tables that depend on each other.
#include "file.hpp"

namespace sheaf::test {
namespace {

struct Family : SqliteFile {
    Store open_with(std::string_view on_delete, const BatchRules& rules) {
        sql("CREATE TABLE a (id TEXT PRIMARY KEY);"
            "CREATE TABLE b (id TEXT PRIMARY KEY, a TEXT REFERENCES a " +
            std::string(on_delete) + ")");
        auto config = sqlite_config(path, R"("tables":{"a":"a","b":"b"})");
        config.batching = BatchingConfig{rules, {}};
        config.cache.emplace();
        return Store::open(config);
    }
};

}  // namespace

TEST_CASE_FIXTURE(Family, "writes to a parent and its child keep their order across batches") {
    BatchRules rules;
    SUBCASE("max_size") {
        rules.max_size = 2;
    }
    SUBCASE("fetch: false") {
        rules.fetch = false;
    }
    const auto store = open_with("", rules);
    const auto parents = store.collection("a");
    auto tick = store.tick();
    parents.create(R"({"id":"x"})");
    parents.find_first("q");
    const auto removed = parents.remove("x");
    const auto again = parents.create(R"({"id":"x"})");
    const auto child = store.collection("b").create(R"({"id":"c","a":"x"})");
    tick.end();
    CHECK(outcome(removed) + outcome(again) + outcome(child) == "okokok");
    CHECK(sql("SELECT a FROM b") == "x");
}

TEST_CASE_FIXTURE(SqliteFile,
                  "an entry that lists a collection behind one that takes all is named") {
    auto config = sqlite_config(path);
    config.plugins.push_back(sqlite_config(folder / "second.db").plugins.front());
    config.plugins.back().name = "second";
    config.plugins.back().collections = {"todos"};
    std::string log;
    config.log = [&log](const LogMessage& message) { log += message.text; };
    Store::open(config).close();
    CHECK_CONTAINS(log, R"("second" lists "todos", but "db" comes before it)");

    log.clear();
    std::swap(config.plugins.front(), config.plugins.back());
    Store::open(config).close();
    CHECK(log.empty());
}

TEST_CASE_FIXTURE(Family, "a child that a cascade has deleted does not come back") {
    const auto store = open_with("ON DELETE CASCADE", {});
    sql("INSERT INTO a VALUES ('x'); INSERT INTO b VALUES ('c', 'x')");
    const auto children = store.collection("b");
    SUBCASE("from a find that is shared") {}
    SUBCASE("from the cache") {
        children.find_first("c").get();
    }
    auto tick = store.tick();
    const auto before = children.find_first("c");
    store.collection("a").remove("x");
    const auto after = children.find_first("c");
    tick.end();
    CHECK(before.get().has_value());
    CHECK(text(after.get()) == "nothing");
    CHECK(text(children.find_first("c").get()) == "nothing");
    CHECK(store.is_linked("b") == true);
    CHECK(store.is_linked("own") == false);
}

}  // namespace sheaf::test
