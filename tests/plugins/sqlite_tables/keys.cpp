// Keys of every kind, and the rows that have none of their own.
#include "table.hpp"

#include <set>

namespace sheaf::test {
namespace {

TEST_CASE_FIXTURE(UserTable, "a binary key is base64, and a new one is 16 bytes") {
    const auto rows =
        map("CREATE TABLE t (id BLOB PRIMARY KEY, n); INSERT INTO t VALUES (x'00FF', 1)");
    CHECK(rows.update("AP8=", R"({"n":2})").get().text() == R"({"id":"AP8=","n":2})");
    rows.create(R"({"n":3})").get();
    rows.remove("AP8=").get();
    CHECK(sql("SELECT typeof(id), length(id), n FROM t") == "blob|16|3");
}

TEST_CASE_FIXTURE(UserTable, "a REAL key is a string with all of its digits") {
    const auto rows =
        map("CREATE TABLE t (id REAL PRIMARY KEY); INSERT INTO t VALUES (2), (0.1 + 0.2)");
    CHECK(keys_of(rows.find_many(Query()).get()) == "0.30000000000000004 2.0");
    CHECK(text(rows.find_first("0.3").get()) == "nothing");
    CHECK_CONTAINS(message(rows.create(R"({"id":3})")), R"(write it as "3.0")");
    rows.remove("0.30000000000000004").get();
    CHECK(sql("SELECT * FROM t") == "2.0");
}

TEST_CASE_FIXTURE(UserTable, "column_types turns hex digits and bytes into UUIDs") {
    const auto rows =
        map("CREATE TABLE t (id char(32) PRIMARY KEY, other BINARY(16), data text);"
            "INSERT INTO t VALUES ('0123456789abcdef0123456789abcdef', zeroblob(16), '[1]')",
            "id", R"(,"column_types":{"t":{"id":"uuid","other":"uuid","data":"json"}})");
    const std::string key = "01234567-89ab-cdef-0123-456789abcdef";
    const std::string nil = "00000000-0000-0000-0000-000000000000";
    CHECK(text(rows.find_first(key).get()) ==
          R"({"id":")" + key + R"(","other":")" + nil + R"(","data":[1]})");
    CHECK(keys_of(rows.find_all_by("other", nil).get()) == key);
    CHECK(keys_of(rows.find_many(Query().after(nil).limit(1)).get()) == key);
    CHECK(rows.find_many(Query().after(key)).get().empty());
    CHECK_CONTAINS(message(rows.create(R"({"other":"x"})")), "takes a UUID");
    rows.create(R"({"other":")" + key + R"("})").get();
    CHECK(sql("SELECT length(id), hex(other) FROM t WHERE data IS NULL") ==
          "32|0123456789ABCDEF0123456789ABCDEF");

    sql("UPDATE t SET other = 'x' WHERE data = '[1]'");
    CHECK_CONTAINS(message(rows.find_first(key)), R"(no UUID in the column "other")");
}

TEST_CASE_FIXTURE(UserTable, "a wrong entry under column_types is refused") {
    sql("CREATE TABLE t (id INTEGER PRIMARY KEY, data TEXT)");
    const auto refusal = [this](const std::string& types) {
        return thrown([&] { map("", "id", R"(,"column_types":)" + types); });
    };
    CHECK_CONTAINS(refusal(R"({"u":{"data":"json"}})"), "not listed under tables");
    CHECK_CONTAINS(refusal(R"({"t":{"date":"json"}})"), R"(did you mean "data"?)");
    CHECK_CONTAINS(refusal(R"({"t":{"data":"boolean"}})"), "cannot have the type boolean");
}

TEST_CASE_FIXTURE(UserTable, "the rowid is a key where no column is one") {
    std::string key;
    std::string schema = "CREATE TABLE t (a, b)";
    SUBCASE("by default") {
        key = "id";
    }
    SUBCASE("beside a key of two columns") {
        key = "rowid";
        schema = "CREATE TABLE t (a, b, PRIMARY KEY (a, b))";
    }
    SUBCASE("in a virtual table") {
        key = "rowid";
        schema = "CREATE VIRTUAL TABLE t USING fts5 (a, b)";
    }
    const auto rows = map(schema + "; INSERT INTO t VALUES ('x', 'y')", key);
    CHECK(rows.create(R"({"a":"p","b":"q"})").get().text() ==
          "{" + quote(key) + R"(:2,"a":"p","b":"q"})");
    rows.upsert("{" + quote(key) + R"(:9,"a":"r","b":"s"})").get();
    rows.update(2, R"({"b":"z"})").get();
    rows.remove(1).get();
    CHECK(sql("SELECT rowid, * FROM t") == "2|p|z 9|r|s");
    CHECK(read_all(rows).items.size() == 2);
    CHECK(rows.find_many(Query().after(2).limit(5)).get().size() == 1);
}

TEST_CASE_FIXTURE(UserTable, "a column ID is not taken for the rowid") {
    CHECK_CONTAINS(thrown([&] { map("CREATE TABLE t (ID INT)"); }), R"(no column "id")");
}

TEST_CASE_FIXTURE(UserTable, "a view's pages leave out the keys that are not unique") {
    std::string index;
    SUBCASE("without an index") {}
    SUBCASE("with one") {
        index = "CREATE INDEX ids ON base (id);";
    }
    const auto all = read_all(map("CREATE TABLE base (id); CREATE VIEW t AS SELECT id FROM base;" +
                                  index + "INSERT INTO base VALUES (7), ('7'), (8), (9), (9)"));
    CHECK(keys_of(all.items) == "8");
    CHECK(all.omitted.size() == 4);
}

TEST_CASE_FIXTURE(UserTable, "pages name each row that they cannot give, and give the rest") {
    const auto rows =
        map("CREATE TABLE t (id PRIMARY KEY, name TEXT);"
            "INSERT INTO t VALUES ('a', 'fine'), (NULL, 'none'), ('b', CAST(x'E9' AS TEXT)), "
            "(CAST(x'FF' AS TEXT), ''), (7, 'integer'), ('7', 'text'), (8, 'fine')");
    const auto all = read_all(rows);
    CHECK(keys_of(all.items) == "8 a");
    REQUIRE(all.omitted.size() == 5);
    CHECK_CONTAINS(all.omitted[0], R"(with the rowid 2 has NULL in its key column "id")");
    CHECK_CONTAINS(all.omitted[1], R"(more than one row of "t" has the key "7")");
    CHECK(all.omitted[2] == all.omitted[1]);
    CHECK_CONTAINS(all.omitted[3], R"(key "b" holds text that is not UTF-8 in the column "name")");
    CHECK_CONTAINS(all.omitted[4], "with the key x'FF'");

    CHECK(rows.find_all_by("name", "none").get().at(0).text() == R"({"id":null,"name":"none"})");
    CHECK_CONTAINS(message(rows.find_all_by("name", "text")), "more than one row");
    CHECK_CONTAINS(message(rows.remove(7)), "more than one row");
    rows.upsert(R"({"id":"b","name":"mended"})").get();
    CHECK(sql("SELECT name FROM t WHERE id IN (7, '7', 'b') ORDER BY 1") == "integer mended text");
    CHECK(outcome(rows.find_page("x1")) == "bad_request");
}

TEST_CASE_FIXTURE(UserTable, "pages give each row once while another program writes") {
    std::string key;
    for (const auto* kind :
         {"i", "i + 0.5", "iif(i % 2, 'k', 'K') || i", "CAST(i || 'x' AS BLOB)"}) {
        DOCTEST_SUBCASE(kind) {
            key = kind;
        }
    }
    const auto rows = map("CREATE TABLE t (id PRIMARY KEY COLLATE NOCASE, n, pad);" + numbers(900) +
                          "INSERT INTO t SELECT " + key + ", i, hex(zeroblob(5000)) FROM n");
    std::multiset<std::int64_t> seen;
    int pages = 0;
    for (std::string cursor; pages == 0 || !cursor.empty(); ++pages) {
        const auto page = rows.find_page(cursor).get();
        for (const auto& item : page.items) {
            if (item["n"].integer() % 3 != 0) {
                seen.insert(item["n"].integer());
            }
        }
        cursor = page.next;
        sql("DELETE FROM t WHERE n % 3 = 0 AND n % 4 = " + std::to_string(pages) +
            "; UPDATE t SET pad = pad || 'x'");
    }
    CHECK(pages > 2);
    CHECK(seen.size() == 600);
    CHECK(std::set(seen.begin(), seen.end()).size() == 600);
}

TEST_CASE_FIXTURE(UserTable, "rows without a key are reported across pages") {
    const auto all = read_all(map("CREATE TABLE t (id TEXT UNIQUE);" + numbers(20'005) +
                                  "INSERT INTO t SELECT iif(i = 9, 'a', NULL) FROM n"));
    CHECK(keys_of(all.items) == "a");
    CHECK(std::set(all.omitted.begin(), all.omitted.end()).size() == 20'004);
    CHECK(all.omitted.size() == 20'004);
}

}  // namespace
}  // namespace sheaf::test
