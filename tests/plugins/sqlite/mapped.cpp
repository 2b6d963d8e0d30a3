// Collections in tables that the user made.
#include "file.hpp"

#include <random>

namespace sheaf::test {
namespace {

struct Mapped : SqliteFile {
    /// Maps the collection "things" onto the table t.
    Collection things(const std::string& schema, const std::string& key = "id") {
        sql(schema);
        auto mapped = config(R"("tables":{"things":"t"})");
        mapped.collections["things"].key = key;
        return store.emplace(Store::open(mapped)).collection("things");
    }

    std::optional<Store> store;
};

// Each value of n from 1 to 7 fails in a way of its own, or is dropped.
constexpr const char* strict_schema = R"(
CREATE TABLE parents (id TEXT PRIMARY KEY);
CREATE TABLE children (
    id TEXT PRIMARY KEY,
    parent TEXT REFERENCES parents DEFERRABLE INITIALLY DEFERRED,
    n INT CHECK (n <> 1),
    badge INT UNIQUE ON CONFLICT ROLLBACK);
CREATE TABLE audit (id INTEGER PRIMARY KEY, child TEXT, n INT);
CREATE TRIGGER before BEFORE INSERT ON children BEGIN
    INSERT INTO audit (child, n) VALUES (new.id, new.n);
    SELECT RAISE(ABORT, 'aborted') WHERE new.n = 2;
    SELECT RAISE(FAIL, 'failed early') WHERE new.n = 3;
    SELECT RAISE(ROLLBACK, 'rolled back') WHERE new.n = 4;
    SELECT RAISE(IGNORE) WHERE new.n = 5;
END;
CREATE TRIGGER after AFTER UPDATE ON children BEGIN
    SELECT RAISE(FAIL, 'failed late') WHERE new.n = 6;
    INSERT INTO audit (child, n) VALUES (new.id, new.n);
    SELECT RAISE(ROLLBACK, 'rolled back late') WHERE new.n = 7;
END;
)";

struct Strict : SqliteFile {
    Store start(const BatchRules& rules) {
        sql(strict_schema);
        auto strict =
            config(R"("tables":{"parents":"parents","children":"children","audit":"audit"})");
        strict.batching = BatchingConfig{rules, {}};
        return Store::open(strict);
    }
};

std::string told(const Future<Item>& future) {
    return outcome(future) == "ok" ? std::string(future.get().text())
                                   : outcome(future) + ": " + message(future);
}

/// Plays a seeded script, and gives every answer and the data that is left.
std::string play(unsigned seed, bool batched) {
    Strict file;
    const auto store = file.start({});
    const auto parents = store.collection("parents");
    const auto children = store.collection("children");
    std::mt19937 random(seed);
    const auto below = [&random](unsigned bound) { return std::to_string(random() % bound); };

    std::vector<std::function<std::string()>> answers;
    const auto add = [&answers]<class T>(Future<T> future, auto show) {
        answers.emplace_back(
            [show, held = std::make_shared<Future<T>>(std::move(future))] { return show(*held); });
    };
    auto tick = store.tick();
    for (int step = 0; step < 80; ++step) {
        const auto owner = "p" + below(2);
        const auto key = "c" + below(4);
        auto child = R"({"id":)" + quote(key) + R"(,"parent":)" + quote(owner);
        child += R"(,"n":)" + below(20);
        child += R"(,"badge":)" + below(8) + "}";
        switch (random() % 10) {
            case 0:
            case 1: add(parents.upsert(R"({"id":)" + quote(owner) + "}"), told); break;
            case 2:
            case 3: add(children.create(child), told); break;
            case 4: add(children.upsert(child), told); break;
            case 5: add(children.update(key, child), told); break;
            case 6: add(parents.remove(owner), message<void>); break;
            case 7: add(children.remove(key), message<void>); break;
            case 8:
                add(children.find_all_by("parent", owner),
                    [](const auto& found) { return keys_of(found.get()); });
                break;
            default:
                // The host knows nothing of triggers, and would merge finds with equal params.
                add(store.collection("audit").find_first(step / 10, {.params = record("", step)}),
                    [](const auto& found) { return text(found.get()); });
        }
        if (!batched) {
            answers.back()();
        }
    }
    tick.end();
    std::string transcript;
    for (const auto& answer : answers) {
        transcript += answer() + "\n";
    }
    return transcript +
           file.sql("SELECT * FROM parents; SELECT * FROM children; SELECT * FROM audit");
}

}  // namespace

TEST_CASE_FIXTURE(Mapped, "columns are fields, of the types that they are declared with") {
    const auto all = things(R"(CREATE TABLE t (id INTEGER PRIMARY KEY, "full ""name""" TEXT, )"
                            "height REAL, ok BOOLEAN, extra JSON, photo BLOB, big INT)");
    const std::string item = R"({"id":1,"full \"name\"":"O'Hara\u0000","height":0.1,"ok":true,)"
                             R"("extra":{"a": [1.0]},"photo":"AP8Q/w==","big":9007199254740993})";
    CHECK(all.create(item).get().text() == item);
    CHECK(text(all.find_first(1).get()) == item);
    CHECK(sql("SELECT height, ok, extra, hex(photo), typeof(big) FROM t") ==
          R"(0.1|1|{"a": [1.0]}|00FF10FF|integer)");

    sql("INSERT INTO t (id, height, extra, photo) VALUES (2, 9e999, 'no JSON', x'')");
    CHECK(text(all.find_first("2").get()) ==
          R"({"id":2,"full \"name\"":null,"height":null,"ok":null,"extra":"no JSON","photo":"",)"
          R"("big":null})");
    all.update(2, R"({"ok":false})").get();
    CHECK(sql("SELECT height, extra, ok FROM t WHERE id = 2") == "Inf|no JSON|0");

    CHECK_CONTAINS(told(all.create(R"({"photo":"no base64"})")), "takes base64");
    CHECK_CONTAINS(told(all.create(R"({"height":[1]})")), R"("height" cannot hold)");
    CHECK_CONTAINS(told(all.update(1, R"({"Height":2})")), R"(no column "Height"; it has id, )");
    CHECK(sql("SELECT count(*) FROM t") == "2");
}

TEST_CASE_FIXTURE(Mapped, "a result shows what defaults, triggers and generated columns did") {
    const auto all = things(
        "CREATE TABLE t (id TEXT PRIMARY KEY, n INT DEFAULT (1 + 1), twice AS (2 * n), "
        R"(state DEFAULT n, note DEFAULT "it's", seen INT DEFAULT 0) WITHOUT ROWID;)"
        "CREATE TRIGGER count AFTER UPDATE OF n ON t BEGIN "
        "UPDATE t SET seen = seen + 1 WHERE id = new.id; END");
    const auto created = all.create(R"({"id":"a"})").get();
    CHECK(created.text() == R"({"id":"a","n":2,"twice":4,"state":"n","note":"it's","seen":0})");
    CHECK(all.update("a", R"({"state":1,"note":2})").get()["seen"].integer() == 0);
    CHECK(all.update("a", R"({"n":"5"})").get().text() ==
          R"({"id":"a","n":5,"twice":10,"state":1,"note":2,"seen":1})");
    CHECK_CONTAINS(told(all.update("a", R"({"twice":1})")), "is generated");

    const auto* reset = R"({"id":"a","n":2,"twice":4,"state":"n","note":"it's","seen":1})";
    CHECK(told(all.upsert(R"({"id":"a"})")) == reset);
    CHECK(told(all.upsert(created)) == reset);
}

TEST_CASE_FIXTURE(Mapped, "an upsert keeps the row, and what refers to it") {
    const auto all = things(
        "CREATE TABLE t (row INTEGER PRIMARY KEY, mail TEXT UNIQUE, n INT);"
        "CREATE TABLE posts (author REFERENCES t ON DELETE CASCADE);"
        "INSERT INTO t VALUES (5, 'a@b', 1); INSERT INTO posts VALUES (5)",
        "mail");
    CHECK(told(all.upsert(R"({"mail":"a@b"})")) == R"({"row":5,"mail":"a@b","n":null})");
    CHECK(sql("SELECT * FROM posts") == "5");
    all.remove("a@b").get();
    CHECK(sql("SELECT count(*) FROM posts") == "0");
}

TEST_CASE_FIXTURE(Mapped, "a missing key comes from the table where it can") {
    SUBCASE("a rowid") {
        const auto all =
            things("CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t VALUES (7)");
        CHECK(told(all.create("{}")) == R"({"id":8})");
        CHECK(told(all.create(R"({"id":null})")) == R"({"id":9})");
    }
    SUBCASE("a default") {
        CHECK(told(things("CREATE TABLE t (id TEXT PRIMARY KEY DEFAULT 'x')").create("{}")) ==
              R"({"id":"x"})");
    }
    SUBCASE("text") {
        CHECK(things("CREATE TABLE t (id TEXT PRIMARY KEY)")
                  .create("{}")
                  .get()["id"]
                  .string()
                  .size() == 36);
    }
    SUBCASE("another number") {
        CHECK_CONTAINS(told(things("CREATE TABLE t (id BIGINT PRIMARY KEY)").create("{}")),
                       "needs a key");
    }
}

TEST_CASE_FIXTURE(Mapped, "a table's idea of equal keys never reaches another record") {
    SUBCASE("numbers") {
        const auto all =
            things("CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t VALUES (7)");
        CHECK(text(all.find_first("007").get()) == "nothing");
        CHECK(outcome(all.remove("7.0")) == "ok");
        CHECK(outcome(all.create(R"({"id":"008"})")) == "bad_request");
        CHECK(outcome(all.create(R"({"id":"abc"})")) == "bad_request");
        CHECK(outcome(all.create(R"({"id":"7"})")) == "conflict");
        CHECK(sql("SELECT * FROM t") == "7");
    }
    SUBCASE("letter case") {
        const auto all = things(
            "CREATE TABLE t (id TEXT PRIMARY KEY COLLATE NOCASE, n);"
            "INSERT INTO t VALUES ('a', 1)");
        CHECK(text(all.find_first("A").get()) == "nothing");
        CHECK(outcome(all.upsert(record("A", 2))) == "conflict");
        CHECK(sql("SELECT * FROM t") == "a|1");
    }
    SUBCASE("ON CONFLICT REPLACE") {
        const auto all = things(
            "CREATE TABLE t (id TEXT PRIMARY KEY ON CONFLICT REPLACE, n);"
            "INSERT INTO t VALUES ('a', 1)");
        CHECK(outcome(all.create(record("a", 2))) == "conflict");
    }
}

TEST_CASE_FIXTURE(Mapped, "text that is not UTF-8 fails only the reads that meet it") {
    const auto all = things(
        "CREATE TABLE t (id TEXT PRIMARY KEY, n INT, name TEXT);"
        "INSERT INTO t VALUES ('a', 1, CAST(x'E9' AS TEXT)), ('b', 2, 'fine')");
    auto tick = store->tick();
    const auto bad = all.find_first("a");
    const auto bad_group = all.find_all_by("n", 1);
    const auto good = all.find_first("b");
    const auto good_group = all.find_all_by("n", 2);
    CHECK_CONTAINS(message(bad), R"(not UTF-8 in the column "name")");
    CHECK(outcome(bad_group) == "backend");
    CHECK(outcome(good) == "ok");
    CHECK(keys_of(good_group.get()) == "b");
}

TEST_CASE_FIXTURE(Mapped, "a change to the table takes effect while the store is open") {
    const auto all = things("CREATE TABLE t (id TEXT PRIMARY KEY)");
    all.create(R"({"id":"a"})").get();
    all.find_first("a").get();
    sql("ALTER TABLE t ADD n INT DEFAULT 3");
    CHECK(text(all.find_first("a").get()) == record("a", 3));
    CHECK(told(all.update("a", R"({"n":4})")) == record("a", 4));
    sql("DROP TABLE t");
    CHECK_CONTAINS(message(all.find_first("a")), R"(no table "t")");
}

TEST_CASE_FIXTURE(Mapped, "a mapping that cannot work is refused when the store opens") {
    sql("CREATE TABLE pairs (id, b, PRIMARY KEY (id, b)); CREATE TABLE codes (code PRIMARY KEY);"
        "CREATE TABLE fine (id PRIMARY KEY)");
    const auto refusal = [this](const std::string& options) {
        return thrown([&] { std::ignore = open(options); });
    };
    CHECK_CONTAINS(refusal(R"("tables":{"a":"none"})"), R"(no table "none")");
    CHECK_CONTAINS(refusal(R"("tables":{"a":"pairs"})"), "must be the PRIMARY KEY, or UNIQUE");
    CHECK_CONTAINS(refusal(R"("tables":{"a":"codes"})"), "key to one of code");
    CHECK_CONTAINS(refusal(R"("tables":{"a":"fine"},"indexes":{"a":["x"]})"),
                   R"(cannot index "x")");
}

TEST_CASE_FIXTURE(Strict, "constraints fail their own operation, and leave no trace of it") {
    const auto store = start({});
    const auto children = store.collection("children");
    new_commits();
    auto tick = store.tick();
    const auto first = children.create(R"({"id":"a","n":0})");
    const auto checked = children.create(R"({"id":"b","n":1})");
    const auto aborted = children.create(R"({"id":"b","n":2})");
    const auto early = children.create(R"({"id":"b","n":3})");
    const auto ignored = children.create(R"({"id":"b","n":5})");
    const auto late = children.update("a", R"({"n":6})");
    const auto parentless = children.create(R"({"id":"b","parent":"p"})");
    store.collection("parents").create(R"({"id":"p"})");
    const auto last = children.create(R"({"id":"c","n":9,"parent":"p"})");

    CHECK(outcome(first) == "ok");
    CHECK(outcome(last) == "ok");
    for (const auto* failed : {&checked, &aborted, &early, &ignored, &late, &parentless}) {
        CHECK(outcome(*failed) == "bad_request");
    }
    CHECK_CONTAINS(message(checked), "CHECK constraint failed");
    CHECK_CONTAINS(message(aborted), "aborted");
    CHECK_CONTAINS(message(early), "failed early");
    CHECK_CONTAINS(message(ignored), "drops the row");
    CHECK_CONTAINS(message(late), "failed late");
    CHECK_CONTAINS(message(parentless), "FOREIGN KEY constraint failed");
    CHECK(sql("SELECT id, n FROM children; SELECT child FROM audit") == "a|0 c|9 a c");
    CHECK(new_commits() == 1);
}

TEST_CASE_FIXTURE(Strict, "a trigger that fails late is undone, also as a batch's only failure") {
    const auto store = start({});
    const auto children = store.collection("children");
    auto tick = store.tick();
    children.create(record("a", 0));
    CHECK(outcome(children.update("a", R"({"n":6})")) == "bad_request");
    CHECK(outcome(children.update("a", R"({"n":6})")) == "bad_request");
    CHECK(sql("SELECT id, n FROM children") == "a|0");
}

TEST_CASE_FIXTURE(Strict, "what rolls the transaction back takes no neighbour with it") {
    const auto store = start({});
    const auto children = store.collection("children");
    auto tick = store.tick();
    const auto before = children.create(R"({"id":"a","badge":1})");
    const auto raised = children.create(R"({"id":"b","n":4})");
    const auto taken = children.create(R"({"id":"c","badge":1})");
    const auto after = children.create(R"({"id":"d"})");
    CHECK(outcome(before) == "ok");
    CHECK_CONTAINS(message(raised), "rolled back");
    CHECK(outcome(taken) == "conflict");
    CHECK(outcome(after) == "ok");
    CHECK(sql("SELECT id FROM children; SELECT child FROM audit") == "a d a d");
}

TEST_CASE_FIXTURE(Strict, "a parent's batch is not overtaken by its child's") {
    const auto store = start({.max_size = 2});
    std::vector<Future<Item>> children;
    auto tick = store.tick();
    for (int n = 0; n < 50; ++n) {
        const auto key = quote(std::to_string(n));
        store.collection("audit").find_first(n);
        store.collection("parents").create(R"({"id":)" + key + "}");
        children.push_back(store.collection("children").create(R"({"parent":)" + key + "}"));
        children.push_back(store.collection("children").create(R"({"parent":)" + key + "}"));
    }
    for (const auto& child : children) {
        CHECK(outcome(child) == "ok");
    }
}

TEST_CASE("constraints and triggers give the same outcomes batched as one by one") {
    std::string all;
    for (unsigned seed = 1; seed <= 15; ++seed) {
        CAPTURE(seed);
        const auto one_by_one = play(seed, false);
        REQUIRE(play(seed, true) == one_by_one);
        all += one_by_one;
    }
    for (const auto* words : {"FOREIGN KEY", "CHECK", "UNIQUE", "aborted", "failed early",
                              "failed late", "rolled back late", "drops the row"}) {
        CAPTURE(words);
        CHECK(all.find(words) != std::string::npos);
    }
}

}  // namespace sheaf::test
