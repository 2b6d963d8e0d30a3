// A write lands on the row that it names, and on no other, or else it fails.
#include "table.hpp"

#include <sheaf/bulk.hpp>

namespace sheaf::test {
namespace {

TEST_CASE_FIXTURE(UserTable, "no conflict clause lets a write destroy or skip a row") {
    std::string clause;
    for (const auto* kind : {"REPLACE", "IGNORE"}) {
        DOCTEST_SUBCASE(kind) {
            clause = std::string(" ON CONFLICT ") + kind;
        }
    }
    const auto rows = map("CREATE TABLE t (id TEXT COLLATE NOCASE PRIMARY KEY" + clause +
                          ", a INT DEFAULT 1, b, c NOT NULL ON CONFLICT REPLACE DEFAULT 'c', "
                          "UNIQUE (a, b)" +
                          clause + "); INSERT INTO t VALUES ('Ann', 1, 1, ''), ('Bo', 2, 1, '')");
    CHECK(outcome(rows.create(R"({"id":"ann"})")) == "conflict");
    CHECK(outcome(rows.upsert(R"({"id":"ann"})")) == "conflict");
    CHECK(outcome(rows.create(R"({"id":"Cy","b":1})")) == "conflict");
    CHECK(outcome(rows.upsert(R"({"id":"Bo","b":1})")) == "conflict");
    CHECK_CONTAINS(message(rows.update("Bo", R"({"a":"1"})")),
                   "UNIQUE constraint failed: t.a, t.b");
    CHECK(sql("SELECT * FROM t") == "Ann|1|1| Bo|2|1|");
    rows.upsert(R"({"id":"Bo","a":2.0,"b":1,"c":null})").get();
    CHECK(sql("SELECT * FROM t") == "Ann|1|1| Bo|2|1|c");
}

TEST_CASE_FIXTURE(UserTable, "a generated column's conflict destroys no row either") {
    const auto rows =
        map("CREATE TABLE t (id TEXT PRIMARY KEY, n, size AS (abs(n)) UNIQUE ON CONFLICT REPLACE);"
            "INSERT INTO t VALUES ('a', 1)");
    CHECK(outcome(rows.create(record("b", -1))) == "conflict");
    CHECK(sql("SELECT id FROM t") == "a");
}

TEST_CASE_FIXTURE(UserTable, "a write that a trigger ignores fails, and leaves no trace") {
    const auto rows =
        map("CREATE TABLE t (id INTEGER PRIMARY KEY, n); CREATE TABLE log (n); INSERT INTO t "
            "VALUES (1, 1);"
            "CREATE TRIGGER i BEFORE INSERT ON t BEGIN INSERT INTO log VALUES (1); SELECT "
            "RAISE(IGNORE); END;"
            "CREATE TRIGGER u BEFORE UPDATE ON t BEGIN INSERT INTO log VALUES (2); SELECT "
            "RAISE(IGNORE); END;"
            "CREATE TRIGGER d BEFORE DELETE ON t BEGIN INSERT INTO log VALUES (3); SELECT "
            "RAISE(IGNORE); END");
    CHECK_CONTAINS(message(rows.create(R"({"n":2})")), "drops the row");
    CHECK_CONTAINS(message(rows.update(1, R"({"n":2})")), "ignores the change");
    CHECK_CONTAINS(message(rows.upsert(R"({"id":1,"n":2})")), "ignores the change");
    CHECK_CONTAINS(message(rows.remove(1)), "keeps the row");
    CHECK(sql("SELECT * FROM t; SELECT * FROM log") == "1|1");
}

TEST_CASE_FIXTURE(UserTable, "a view is readable, and writable where it has triggers") {
    const auto rows = map(
        "CREATE TABLE base (id TEXT, n INT); INSERT INTO base VALUES ('a', 1), ('b', 2), ('b', 3);"
        "CREATE VIEW t AS SELECT id, n + 0 AS n FROM base");
    CHECK(text(rows.find_first("a").get()) == record("a", 1));
    CHECK_CONTAINS(message(rows.find_first("b")), "more than one row");
    CHECK(keys_of(rows.find_many(Query().where("n", Compare::lt, 2)).get()) == "a");
    CHECK(keys_of(read_all(rows).items) == "a");
    CHECK(read_all(rows).omitted.size() == 2);
    CHECK(outcome(rows.remove("a")) == "unsupported");
    CHECK_CONTAINS(message(rows.create(record("c"))), "it is a view");

    sql("CREATE TRIGGER i INSTEAD OF INSERT ON t BEGIN INSERT INTO base VALUES (new.id, new.n); "
        "END;"
        "CREATE TRIGGER u INSTEAD OF UPDATE ON t BEGIN "
        "UPDATE base SET n = iif(new.n > 0, new.n, n) WHERE id = old.id; END;"
        "CREATE TRIGGER d INSTEAD OF DELETE ON t BEGIN DELETE FROM base WHERE id = old.id; END");
    CHECK(outcome(rows.create(record("a"))) == "conflict");
    rows.create(record("c", 4)).get();
    rows.update("c", R"({"n":5})").get();
    CHECK_CONTAINS(message(rows.update("c", R"({"n":-5})")), "ignores the change");
    rows.remove("a").get();
    CHECK(sql("SELECT * FROM base") == "b|2 b|3 c|5");
}

TEST_CASE_FIXTURE(UserTable, "a bulk's path that is a column's name means that column") {
    const auto rows =
        map(R"(CREATE TABLE t (id INTEGER PRIMARY KEY, "a.b", "a.c", x, "x.1", j JSON);)"
            "INSERT INTO t VALUES (1, 1, 2, 3, 4, '{}')");
    auto bulk = store->bulk();
    bulk.add(rows.write(1).inc("a.b", 10).unset("a.c").set("x.1", 5).set("j.k", 6).as_update());
    CHECK(bulk.execute().get().errors.empty());
    CHECK(sql("SELECT * FROM t") == R"(1|11|NULL|3|5|{"k":6})");

    auto wrong = store->bulk();
    wrong.add(rows.write(1).set("a.b", 0).set("a.z", 0).as_update());
    CHECK(wrong.execute().get().errors.size() == 1);
    CHECK(sql(R"(SELECT "a.b" FROM t)") == "11");
}

TEST_CASE_FIXTURE(UserTable, "a type note that no longer fits its field is ignored") {
    const auto rows = map("CREATE TABLE t (id INTEGER PRIMARY KEY, a, b REAL, j JSON)");
    rows.create(R"({"id":1,"a":"no base64","b":2.5,"j":["a b"],)"
                R"("_sheaf_types":{"a":"blob","b":"Inf","j":{"text":"[\"ab\"]"},"z":1}})")
        .get();
    CHECK(sql("SELECT typeof(a), b, j FROM t") == R"(text|2.5|["a b"])");
}

TEST_CASE_FIXTURE(UserTable, "the plugin declares the columns of a user's table, and of no other") {
    map("CREATE TABLE t (id INTEGER PRIMARY KEY, boss REFERENCES T, ok BOOL NOT NULL, at DATE,"
        "n DECIMAL AS (id), UNIQUE (at, id), FOREIGN KEY (at, boss) REFERENCES t (AT, id))");
    CHECK(store->columns("t").get().text() ==
          R"({"columns":[{"name":"id","type":"number","nullable":false},)"
          R"({"name":"boss","type":"any","nullable":true,"references":[{"boss":"id"}]},)"
          R"({"name":"ok","type":"boolean","nullable":false},)"
          R"({"name":"at","type":"any","nullable":true,"references":[{"at":"at","boss":"id"}]},)"
          R"({"name":"n","type":"number","nullable":true,"generated":true}]})");
    CHECK(store->columns("todos").get().text() == R"({"columns":[]})");
}

}  // namespace
}  // namespace sheaf::test
