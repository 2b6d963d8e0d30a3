// Files of other versions.
#include "file.hpp"

namespace sheaf::test {

TEST_CASE("a file of a newer format is refused, and left as it is") {
    const Scratch folder;
    const auto file = folder / "new.db";
    Sql{file}(R"(CREATE TABLE "sheaf:format" (version); INSERT INTO "sheaf:format" VALUES (3))");
    const auto before = read_file(file);
    CHECK_CONTAINS(
        thrown([&] { Store::open(sqlite_config(file)); }),
        "new.db: the file has format 3, and this version of Sheaf reads formats up to 2");
    CHECK((read_file(file) == before));
}

TEST_CASE_FIXTURE(SqliteFile, "a file that a newer version upgrades meanwhile is no longer used") {
    const auto store = open();
    const auto todos = store.collection("todos");
    todos.create(record("a")).get();
    sql(R"(BEGIN; UPDATE "sheaf:format" SET version = 3; CREATE TABLE "sheaf:new" (x); COMMIT)");
    CHECK_CONTAINS(message(todos.create(record("b"))), "format 3");
    CHECK_CONTAINS(message(todos.find_first("a")), "format 3");
    CHECK(sql(R"(SELECT key FROM "sheaf:todos:records")") == "a");
}

}  // namespace sheaf::test
