// sheaf import into tables whose rows refer to each other, and updates of their rows.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

namespace sheaf::test {
namespace {

/// Each test runs with and without --atomic.
struct Staff : AppFolder {
    Staff() : AppFolder("batching: true", "tables: {staff: staff}") {}

    /// Also logs the table's updates and deletes.
    void create(const std::string& columns) {
        sql("CREATE TABLE staff (" + columns +
            "); CREATE TABLE log (what);"
            "CREATE TRIGGER u AFTER UPDATE ON staff BEGIN INSERT INTO log VALUES ('update'); END;"
            "CREATE TRIGGER d AFTER DELETE ON staff BEGIN INSERT INTO log VALUES ('delete'); END;");
        SUBCASE("row by row") {}
        SUBCASE("atomic") {
            atomic = true;
        }
    }
    Exited load(const std::string& rows, Words words = {}) const {
        words.insert(words.begin(), {"import", "staff", "-"});
        if (atomic) {
            words.emplace_back("--atomic");
        }
        return sheaf(words, rows);
    }
    [[nodiscard]] std::string rows() const { return sql("SELECT * FROM staff ORDER BY 1"); }
    [[nodiscard]] std::string log() const { return sql("SELECT * FROM log"); }

    bool atomic = false;
};

TEST_CASE_FIXTURE(Staff, "a long chain of rows that refer to later ones is stored, each once") {
    create("id INTEGER PRIMARY KEY, boss INTEGER REFERENCES staff");
    std::string chain;
    for (int id = 1; id < 3000; ++id) {
        chain += fmt::format("{{\"id\":{},\"boss\":{}}}\n", id, id + 1);
    }
    CHECK_EXIT(load(chain + R"({"id":3000,"boss":3000})"), 0, "3000 rows stored, 0 failed");
    CHECK(sql("SELECT count(*) FROM staff WHERE boss = min(id + 1, 3000)") == "3000;");
    CHECK(log().empty());
}

TEST_CASE_FIXTURE(Staff, "a parent column need not be the key, nor be spelled as the reference") {
    create("id INTEGER PRIMARY KEY, name TEXT COLLATE NOCASE UNIQUE, boss REFERENCES staff(name)");
    CHECK_EXIT(load(lines({R"({"id":1,"name":"cy","boss":"BO"})",
                           R"({"id":2,"name":"bo","boss":"al"})", R"({"id":3,"name":"al"})"})),
               0);
    CHECK(rows() == "1;cy;BO;2;bo;al;3;al;NULL;");
}

TEST_CASE_FIXTURE(Staff, "cycles are closed by one update each, whether or not null is allowed") {
    create(
        "id INTEGER PRIMARY KEY, next INTEGER NOT NULL REFERENCES staff ON DELETE CASCADE,"
        "spouse INTEGER UNIQUE REFERENCES staff");
    const auto file =
        lines({R"({"id":1,"next":2,"spouse":null})", R"({"id":2,"next":1,"spouse":null})",
               R"({"id":3,"next":3,"spouse":4})", R"({"id":4,"next":4,"spouse":3})"});
    const std::string expected = "1;2;NULL;2;1;NULL;3;3;4;4;4;3;";
    const auto first = load(file);
    CHECK(first.err == "4 rows stored, 0 failed\n");
    CHECK(rows() == expected);
    CHECK(log() == "update;update;");

    sql("CREATE TRIGGER same BEFORE UPDATE ON staff WHEN new.next IS NOT old.next OR "
        "new.spouse IS NOT old.spouse BEGIN SELECT RAISE(ABORT, 'changed'); END");
    CHECK_EXIT(load(file), 0);
    CHECK(rows() == expected);
}

TEST_CASE_FIXTURE(Staff, "a ring that only a deferred check allows is stored by --atomic") {
    create(
        "id INTEGER PRIMARY KEY, next INTEGER NOT NULL UNIQUE CHECK (next <> id) "
        "REFERENCES staff DEFERRABLE INITIALLY DEFERRED");
    const auto loaded = load(lines({R"({"id":1,"next":2})", R"({"id":2,"next":1})"}));
    CHECK(loaded.status == (rows().empty() ? 1 : 0));
    if (atomic) {
        CHECK(rows() == "1;2;2;1;");
    }
    CHECK(log().empty());
}

TEST_CASE_FIXTURE(Staff, "a reference to a row that is nowhere is a bad row") {
    create("id INTEGER PRIMARY KEY, boss INTEGER REFERENCES staff");
    CHECK_EXIT(load(lines({R"({"id":1,"boss":3})", R"({"id":2,"boss":9})", R"({"id":3})"})), 1,
               "line 2: ");
    CHECK(rows() == (atomic ? "" : "1;3;3;NULL;"));
}

TEST_CASE_FIXTURE(Staff, "a cycle with a bad row says what was stored") {
    create("id INTEGER PRIMARY KEY CHECK (id <> 1), boss INTEGER REFERENCES staff");
    const auto loaded = load(lines({R"({"id":1,"boss":2})", R"({"id":2,"boss":1})"}));
    CHECK_EXIT(loaded, 1, atomic ? "line 1: " : "was stored without the reference");
    CHECK(rows() == (atomic ? "" : "2;NULL;"));
}

TEST_CASE_FIXTURE(Staff, "random references and repeated keys end as the last row of each key") {
    create(
        "id INTEGER PRIMARY KEY, a INTEGER REFERENCES staff ON DELETE CASCADE,"
        "b INTEGER NOT NULL REFERENCES staff ON DELETE CASCADE");
    constexpr unsigned keys = 150;
    std::mt19937 random(7);
    std::vector<unsigned> ids;
    for (unsigned id = 0; id < keys; ++id) {
        ids.insert(ids.end(), 1 + random() % 2, id);
    }
    std::ranges::shuffle(ids, random);
    std::string file;
    std::vector<std::string> last(keys);
    for (const auto id : ids) {
        const auto a = random() % 2 == 0 ? "" : std::to_string(random() % keys);
        const auto b = random() % keys;
        file +=
            fmt::format("{{\"id\":{},{}\"b\":{}}}\n", id, a.empty() ? "" : "\"a\":" + a + ',', b);
        last[id] = fmt::format("{};{};{};", id, a.empty() ? "NULL" : a, b);
    }
    CHECK_EXIT(load(file), 0,
               fmt::format("{} of the stored rows were replaced", ids.size() - keys));
    std::string expected;
    for (const auto& row : last) {
        expected += row;
    }
    CHECK(rows() == expected);
    CHECK(log().find("delete") == std::string::npos);
}

TEST_CASE_FIXTURE(Staff, "a stored row is updated and not deleted, whatever its columns' names") {
    create(R"(id INTEGER PRIMARY KEY, a, "a.b", "sepal.length", "No.")");
    sql("INSERT INTO staff VALUES (1, 1, 1, 1, 1)");
    CHECK_EXIT(load(R"({"id":1,"a":2,"a.b":3,"sepal.length":4,"No.":1})"), 0);
    CHECK(rows() == "1;2;3;4;1;");
    CHECK_EXIT(load(R"({"id":1,"No.":2})"), atomic ? 1 : 0, atomic ? R"(column "No.")" : "");
    CHECK(rows() == (atomic ? "1;2;3;4;1;" : "1;NULL;NULL;NULL;2;"));
    CHECK(log().find("delete") == std::string::npos);
}

TEST_CASE_FIXTURE(Staff, "the stored types of an export reach new rows and existing ones") {
    create("id INTEGER PRIMARY KEY, data");
    sql("INSERT INTO staff VALUES (1, x'000102'), (2, 'AAEC'), (3, x'03')");
    const auto file = exported("staff");
    sql("UPDATE staff SET data = 0; DELETE FROM staff WHERE id = 3");
    CHECK_EXIT(load(file), 0);
    CHECK(sql("SELECT quote(data) FROM staff ORDER BY id") == "X'000102';'AAEC';X'03';");
}

TEST_CASE_FIXTURE(Staff, "a row without a key is not given one that a later row names") {
    create("id INTEGER PRIMARY KEY, name TEXT");
    CHECK(load("id,name\n,new\n1,old\n2,older\n", {"--append"}).err == "3 rows stored, 0 failed\n");
    CHECK(rows() == "1;old;2;older;3;new;");
}

TEST_CASE_FIXTURE(Staff, "a parent without a key is not given its child's") {
    create("id INTEGER PRIMARY KEY, name TEXT UNIQUE, boss TEXT REFERENCES staff (name)");
    CHECK_EXIT(load("id,name,boss\n,al,\n1,bo,al\n", {"--append"}), 0);
    CHECK(rows() == "1;bo;al;2;al;NULL;");
}

TEST_CASE_FIXTURE(Staff, "closing a cycle keeps defaults, and generated columns are not set") {
    create("id INTEGER PRIMARY KEY, p REFERENCES staff, d TEXT DEFAULT 'z', root AS (p IS NULL)");
    CHECK_EXIT(load(lines({R"({"id":1,"p":2,"d":"x"})", R"({"id":2,"p":1,"root":0})"})), 0);
    CHECK(rows() == "1;2;x;0;2;1;z;0;");
    CHECK_EXIT(load(R"({"id":1,"p":null,"d":"y","root":1})"), 0);
    CHECK(rows() == "1;NULL;y;1;2;1;z;0;");
}

TEST_CASE_FIXTURE(Staff, "a reference may have several columns") {
    create(
        "id INTEGER PRIMARY KEY, o INTEGER, p INTEGER, q INTEGER NOT NULL, UNIQUE (o, id),"
        "FOREIGN KEY (o, p) REFERENCES staff (o, id), FOREIGN KEY (o, q) REFERENCES staff (o, id)");
    CHECK_EXIT(load("id,o,p,q\n1,1,2,1\n2,1,,2\n3,7,4,4\n4,7,3,3\n"), 0);
    CHECK(rows() == "1;1;2;1;2;1;NULL;2;3;7;4;4;4;7;3;3;");
}

TEST_CASE_FIXTURE(Staff, "a parent that is stored already keeps its place in the file") {
    create("id INTEGER PRIMARY KEY, p REFERENCES staff, n UNIQUE");
    sql("INSERT INTO staff VALUES (1, NULL, 'a'), (2, 1, 'b')");
    CHECK_EXIT(load(lines({R"({"id":2,"p":1,"n":"c"})", R"({"id":1,"p":null,"n":"b"})"})), 0);
    CHECK(rows() == "1;NULL;b;2;1;c;");
}

TEST_CASE_FIXTURE(Staff, "a large ring is closed by an update, and does not dangle throughout") {
    create("id INTEGER PRIMARY KEY, p INTEGER REFERENCES staff DEFERRABLE INITIALLY DEFERRED");
    constexpr int count = 5000;
    std::string ring = "id,p\n";
    for (int id = 1; id <= count; ++id) {
        ring += fmt::format("{},{}\n", id, id % count + 1);
    }
    CHECK_EXIT(load(ring), 0);
    CHECK(sql("SELECT count(*) FROM staff WHERE p = id % 5000 + 1") == "5000;");
    CHECK(log() == "update;");
}

TEST_CASE_FIXTURE(Staff, "a column that the file lacks is reset, with a note") {
    create("id INTEGER PRIMARY KEY, a, b, c DEFAULT 'z'");
    CHECK(load("id,A,b\n1,1,1\n").err == "1 row stored, 0 failed\n");
    sql("UPDATE staff SET c = 1");
    CHECK_EXIT(load("id,A\n1,2\n"), 0, R"(no values for "b", "c")");
    CHECK(rows() == (atomic ? "1;2;NULL;NULL;" : "1;2;NULL;z;"));
}

}  // namespace
}  // namespace sheaf::test
