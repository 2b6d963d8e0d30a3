// sheaf import and export: tables of a SQLite file, whose columns have types.
#include "cli/fixture/app_folder.hpp"

namespace sheaf::test {
namespace {

class TableFolder : public AppFolder {
public:
    explicit TableFolder(const std::string& columns)
        : AppFolder("batching: true", "tables: {t: t}") {
        sql("CREATE TABLE t (" + columns + ")");
    }

    /// Each row as SQL literals, which show the types.
    [[nodiscard]] std::string literals(const Words& columns) const {
        std::string list = "quote(id)";
        for (const auto& column : columns) {
            list += " || ' ' || quote(" + column + ")";
        }
        return sql("SELECT " + list + " FROM t ORDER BY id");
    }
};

TEST_CASE("a table that is exported and imported into an empty copy has the same cells") {
    const std::string schema =
        "id TEXT PRIMARY KEY, s TEXT, n INTEGER, r REAL, b BOOLEAN, j JSON, x BLOB, a, "
        "d DATE NOT NULL DEFAULT 'never'";
    const Words columns{"s", "n", "r", "b", "j", "x", "a", "d"};
    const TableFolder app(schema);
    app.sql(R"(INSERT INTO t VALUES
        ('1', NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-03-01'),
        ('007', '', '', '', '', '""', x'', '', ''),
        ('', 'null', 9223372036854775807, 53.388, 1, '{"a":[1.50,"x"]}', x'00ff', '12', 'null'),
        (' ', '=1+1', -7, 0.1, 0, '"text"', 5, 12, '1,5'),
        ('id', 's', 'n', 'r', 'b', '"j"', 'x', 'a', 'd'),
        ('a' || char(10) || 'b,c', ' 01234 ', '1.234,5', 1e300, 2, 'null', 'AAEC', x'000102', 3),
        ('q', char(65279, 13, 10, 34, 92, 34, 9, 13), 1.5, 2.0, 'yes', 'true', NULL, 2.0, '''='))");

    for (const auto* file : {"t.csv", "t.tsv.gz"}) {
        CHECK_EXIT(app.sheaf({"export", "t", "-o", file}), 0);
        for (const Words& flags : {Words{}, Words{"--types", "--atomic"}}) {
            const TableFolder copy(schema);
            CHECK_EXIT(copy.import("t", file, app.read(file), flags), 0);
            CHECK(copy.literals(columns) == app.literals(columns));
        }
    }
}

TEST_CASE("ordinary values need no extra column") {
    const TableFolder app("id INTEGER PRIMARY KEY, s TEXT, b BOOLEAN, j JSON, d DATE");
    app.sql(
        R"(INSERT INTO t VALUES (1, '', 1, '"x"', '2026-03-01'), (2, NULL, NULL, '[1]', NULL))");
    CHECK(app.exported("t", {"--format", "csv"}) ==
          lines({"id,s,b,j,d", R"(1,"",true,"""x""",2026-03-01)", "2,,,[1],"}));
}

TEST_CASE("a file from elsewhere is read by the columns' types") {
    const TableFolder app(
        "id INTEGER PRIMARY KEY, zip TEXT NOT NULL, ok BOOLEAN, price REAL, tags JSON, "
        "n INTEGER NOT NULL DEFAULT 9");
    const auto imported = app.import("t", "t.csv",
                                     "ID;Zip;OK;Price;tags;n\r\n"
                                     "1;01234;TRUE;53.388;[1];+47\r\n"
                                     "2;;0;1,5;red;\r\n"
                                     "\"3\";\"1.50\";\"\";\"\";\"\";\"1 234\"\r\n"
                                     "4;NULL;no;\\N;NULL;007\r\n"
                                     "5;a;maybe;1;1;1\r\n"
                                     "6;a;1;1;[1;1\r\n");
    CHECK_EXIT(imported, 1, R"(line 6: the cell "maybe" in the column "ok")");
    CHECK_CONTAINS(imported.err, R"(line 7: the cell "[1" in the column "tags")");
    CHECK(app.literals({"zip", "ok", "price", "tags", "n"}) ==
          R"(1 '01234' 1 53388.0 '[1]' 47;2 '' 0 1.5 '"red"' 9;)"
          "3 '1.50' NULL NULL NULL 1234;4 'NULL' 0 NULL NULL 7;");

    CHECK_EXIT(app.import("t", "t.csv", "id;zip;price\n1;a;1,250\n", {"--decimal", "point"}), 0);
    CHECK(app.sql("SELECT price FROM t WHERE id = 1") == "1250.0;");
    CHECK_EXIT(app.import("t", "t.csv", "Oslo,yes\n", {"--append"}), 2, "names no column");
}

TEST_CASE("only a column whose type names a number takes a comma as a decimal mark") {
    const TableFolder app("id INTEGER PRIMARY KEY, tags STRING, d DATE, a, n DECIMAL(5,2)");
    CHECK_EXIT(app.import("t", "t.csv", "id;tags;d;a;n\n1;1,2;3,2024;1,5;1,5\n2;x;\\N;7;7\n"), 0);
    CHECK(app.literals({"tags", "d", "a", "n"}) == "1 '1,2' '3,2024' '1,5' 1.5;2 'x' NULL 7 7;");
}

TEST_CASE("cells that may be meant otherwise get their value or a note") {
    const TableFolder app("id INTEGER PRIMARY KEY, n INTEGER, s TEXT");
    CHECK_EXIT(app.import("t", "t.csv", "id,n,s\n1,TRUE,TRUE\n2,false,\n"), 0);
    CHECK(app.literals({"n", "s"}) == "1 1 'TRUE';2 0 NULL;");
    CHECK_EXIT(app.import("t", "t.csv", "id,n,s\n1,t,\n"), 0, R"("t" on line 2 stay text)");
    CHECK_EXIT(app.import("t", "t.csv", "id;n;s\n1;1.234;\n2;12.500;\n"), 0, "--decimal comma");
    for (const std::string cell : {R"(\N)", R"(a\tb)", R"(a\\b)"}) {
        CHECK_EXIT(app.import("t", "t.tsv", "id\tn\ts\n1\t1\t" + cell), 0, "their backslashes");
        CHECK(app.sql("SELECT s FROM t WHERE id = 1") == cell + ';');
    }
}

TEST_CASE("an export that leaves rows out writes the others, and fails") {
    const TableFolder app("id TEXT PRIMARY KEY, s TEXT");
    app.sql("INSERT INTO t VALUES (NULL, 'x'), ('a', CAST(x'ff' AS TEXT)), ('b', 'y')");
    CHECK_EXIT(app.sheaf({"export", "t", "-o", "t.csv"}), 1, "1 row exported, 2 left out");
    CHECK(app.read("t.csv") == "id,s\nb,y\n");
}

}  // namespace
}  // namespace sheaf::test
