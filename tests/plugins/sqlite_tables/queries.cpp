// Queries name columns that exist, and use the table's indexes.
#include "cli/fixture/app_folder.hpp"
#include "table.hpp"

namespace sheaf::test {
namespace {

struct IndexedTable : UserTable {
    /// The keys that the query gives. Its plan must search that index, and scan nothing.
    std::string search(const Query& query, const std::string& index) {
        const auto items = store->collection("t").find_many(query).get();
        const auto plan = new_plans().at(0);
        CHECK_CONTAINS(plan, "INDEX " + index);
        INFO(plan);
        CHECK((plan + ";").find("SCAN t;") == std::string::npos);
        return keys_of(items);
    }
};

TEST_CASE_FIXTURE(UserTable, "a query on a column that does not exist is refused") {
    const auto rows = map("CREATE TABLE t (id INTEGER PRIMARY KEY, title TEXT)");
    CHECK(outcome(rows.find_many(Query().where("titel", "a"))) == "bad_request");
    CHECK_CONTAINS(message(rows.find_many(Query().order_by("Title"))), R"(did you mean "title"?)");
    CHECK_CONTAINS(message(rows.find_all_by("titel", 1)), R"(did you mean "title"?)");
    CHECK_CONTAINS(message(rows.find_all_by("title.x", 1)), "say so under column_types");
}

TEST_CASE_FIXTURE(UserTable, "a dotted name is a path first, and then a column") {
    const auto rows =
        map(R"(CREATE TABLE t (id INTEGER PRIMARY KEY, j JSON, "j.n");)"
            R"(INSERT INTO t VALUES (1, '{"n":5}', 6), (2, '{}', 5), (3, '{"n":6}', 5))");
    CHECK(keys_of(rows.find_all_by("j.n", 5).get()) == "1 2");
}

TEST_CASE_FIXTURE(UserTable, "a view's rows are selected by their own values") {
    SUBCASE("where two have one key") {
        const auto rows = map(
            "CREATE TABLE x (id INT, s); CREATE INDEX ids ON x (id);"
            "INSERT INTO x VALUES (1, 'a'), (1, 'b'), (2, 'b'); CREATE VIEW t AS SELECT * FROM x");
        CHECK(keys_of(rows.find_many(Query().where("s", "b").limit(2)).get()) == "1 2");
    }
    SUBCASE("where its tables have different types") {
        const auto rows =
            map("CREATE TABLE x (id, v TEXT); CREATE TABLE y (id, v INT);"
                "INSERT INTO x VALUES (1, '10'); INSERT INTO y VALUES (2, 10);"
                "CREATE VIEW t AS SELECT * FROM x UNION ALL SELECT * FROM y");
        CHECK(keys_of(rows.find_all_by("v", 10).get()) == "2");
        CHECK(keys_of(rows.find_all_by("v", "10").get()) == "1");
        CHECK(keys_of(rows.find_many(Query().where("v", Compare::gt, 9)).get()) == "2");
        CHECK(keys_of(rows.find_many(Query().where("v", Compare::ne, "10")).get()) == "2");
    }
}

TEST_CASE_FIXTURE(UserTable, "infinity is found as a number") {
    const auto rows =
        map("CREATE TABLE t (id INTEGER PRIMARY KEY, r REAL); INSERT INTO t VALUES (1, 9e999)");
    CHECK(keys_of(rows.find_all_by("r", Json("1e999")).get()) == "1");
}

TEST_CASE("a table that has a collection's name, but is not listed, is pointed out") {
    const AppFolder app;
    app.sql("CREATE TABLE Users (id PRIMARY KEY)");
    CHECK_EXIT(app.sheaf({"export", "users"}), 0, R"(is not the file's table "Users")");
}

TEST_CASE_FIXTURE(IndexedTable, "queries use indexes for ne, for booleans and for any collation") {
    map("CREATE TABLE t (id BIGINT PRIMARY KEY, state TEXT, ok BOOL, name TEXT COLLATE NOCASE, "
        "data BLOB); CREATE INDEX states ON t (state); CREATE INDEX oks ON t (ok);"
        "CREATE INDEX datas ON t (data);"
        R"(CREATE INDEX "sheaf:t:column:t:name" ON t (name);)" +
            numbers(2000) +
            "INSERT INTO t SELECT i, iif(i % 900, 'done', 'open'), i % 2, "
            "iif(i = 77, 'Z', 'a') || i, CAST(i AS BLOB) FROM n",
        "id", R"(,"indexes":{"t":["name"]})");
    CHECK(search(Query().where("state", Compare::ne, "done"), "states") == "1800 900");
    CHECK(search(Query().where("state", Compare::ne, "done").limit(1), "states") == "1800");
    CHECK(search(Query().order_by("ok", Order::descending).limit(3), "oks") == "1 1001 1003");
    CHECK(search(Query().order_by("name").limit(2), "sheaf:t:column:t:name") == "77 1");
    CHECK(search(Query().where("data", "NzY="), "datas") == "76");
    CHECK(search(Query().after(199).limit(3), "sqlite_autoindex_t_1") == "1990 1991 1992");
}

}  // namespace
}  // namespace sheaf::test
