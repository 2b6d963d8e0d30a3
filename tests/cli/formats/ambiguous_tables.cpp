// sheaf import: tables that could be read in two ways.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace sheaf::test {
namespace {

TEST_CASE("two stray quotes never join rows in silence") {
    for (const char delimiter : {'\t', ',', ';'}) {
        std::string table = "id|title\n1|\"Heroes\n2|Low\n3|mix 12\"\n4|Lodger\n";
        std::ranges::replace(table, '|', delimiter);
        const AppFolder app;
        const auto imported = app.import("t", "t.txt", table);
        CHECK_EXIT(imported, 1, "a quoted cell runs from line 2 to line 4");
        CHECK_CONTAINS(imported.err, "--quotes none");
        CHECK(app.exported("t") == lines({R"({"id":"4","title":"Lodger"})"}));

        CHECK_EXIT(app.import("t", "t.txt", table, {"--quotes", "none"}), 0, "4 rows stored");
        CHECK(app.exported("t") ==
              lines({R"({"id":"1","title":"\"Heroes"})", R"({"id":"2","title":"Low"})",
                     R"({"id":"3","title":"mix 12\""})", R"({"id":"4","title":"Lodger"})"}));
        CHECK_EXIT(app.import("one", "t.txt", table, {"--quotes", "double"}), 0, "2 rows stored");
    }
}

TEST_CASE("stray quotes in different columns cost one row, and in a lone column get a note") {
    const AppFolder app;
    CHECK_EXIT(app.import("t", "t.tsv", "id\ta\tb\n1\t\"x\ty\n2\tx\ty\n3\tx\t12\"\n"), 1,
               "2 rows stored, 1 failed");
    CHECK_EXIT(app.import("one", "t.csv", "id\n\"Heroes\nLow\nmix 12\"\n"), 0,
               "runs from line 2 to line 4");
}

TEST_CASE("ordinary cells with line breaks are read without a word") {
    const auto imported = AppFolder().import("t", "t.csv",
                                             "id,text\n"
                                             "1,\"12 Main St\nSpringfield, IL\"\n"
                                             "2,\"Dear Ann,\nThanks,\nBob\"\n"
                                             "3,\"{\n \"\"a\"\": 1,\n \"\"b\"\": 2\n}\"\n");
    CHECK(imported.err == "3 rows stored, 0 failed\n");
    CHECK(AppFolder().import("t", "t.csv", "text,id\n\"two\nlines\",1\n").err ==
          "1 row stored, 0 failed\n");
}

TEST_CASE("--types tells of amounts that stay text, and of a total among numbered rows") {
    const AppFolder app;
    CHECK_EXIT(app.import("t", "t.csv", "id,price\na,$12.50\n", {"--types"}), 0,
               R"("$12.50" on line 2 stay text)");
    CHECK_EXIT(app.import("t", "t.csv", "id,n\n1,5\nTotal,5\n", {"--types"}), 0,
               R"("Total" on line 3 stay text)");
}

TEST_CASE("an exported cell that looks like rows is imported as a cell") {
    const AppFolder app;
    const auto rows = lines({R"({"id":"1","title":"Heroes\n2,Low\n3,mix 12"})"});
    app.import("t", "t.jsonl", rows);
    CHECK_EXIT(app.import("copy", "t.csv", app.exported("t", {"--format", "csv"})), 0);
    CHECK(app.exported("copy") == rows);
}

TEST_CASE("backslashes escape quotes only in a file that needs them to") {
    const AppFolder app;
    const auto path = R"(1,"C:\\dir, too")";
    CHECK_EXIT(app.import("a", "t.csv",
                          lines({"id,text", path, R"(2,"say \"hi\", twice")", R"(3,"5\"")"})),
               0, "a backslash is taken to escape");
    CHECK(app.exported("a") ==
          lines({R"({"id":"1","text":"C:\\dir, too"})", R"({"id":"2","text":"say \"hi\", twice"})",
                 R"({"id":"3","text":"5\""})"}));

    CHECK_EXIT(app.import("b", "t.csv", lines({"id,text", path, R"(2,"C:\")", R"(3,"x")"})), 0);
    CHECK(app.exported("b") == lines({R"({"id":"1","text":"C:\\\\dir, too"})",
                                      R"({"id":"2","text":"C:\\"})", R"({"id":"3","text":"x"})"}));

    CHECK_EXIT(app.import("c", "t.csv", lines({"id,text", path}), {"--quotes", "backslash"}), 0);
    CHECK(app.exported("c") == lines({R"({"id":"1","text":"C:\\dir, too"})"}));
}

TEST_CASE("a column's own cells settle its decimal mark") {
    const AppFolder app;
    CHECK_EXIT(app.import("t", "t.csv",
                          "id;de;en;ip\n1;53.388;1,250;192.168.100.200\n"
                          "2;1.234.567;53.388;10.0.0.1\n3;1.234,5;2.5;10.0.0.2\n",
                          {"--types"}),
               0, R"(the column "de" is read with a decimal comma)");
    CHECK(app.exported("t") == lines({R"({"id":1,"de":53388,"en":1250,"ip":"192.168.100.200"})",
                                      R"({"id":2,"de":1234567,"en":53.388,"ip":"10.0.0.1"})",
                                      R"({"id":3,"de":1234.5,"en":2.5,"ip":"10.0.0.2"})"}));
    CHECK_EXIT(app.import("plain", "t.csv", "id;n\n1;53.388\n", {"--types"}), 0);
    CHECK(app.exported("plain") == lines({R"({"id":1,"n":53.388})"}));
}

TEST_CASE("a number that its column does not settle is a bad row") {
    const AppFolder app;
    for (const auto* table : {"id;n\n1;53.388\n2;1.234.567\n", "id;n;m\n1;53.388;1,5\n",
                              "id;n\n2;2.5\n3;1,5\n1;53.388\n"}) {
        const auto imported = app.import("t", "t.csv", table, {"--types"});
        CHECK_EXIT(imported, 1, R"(the cell "53.388" in the column "n")");
        CHECK_CONTAINS(imported.err, "--decimal comma");
        CHECK(app.exported("t").find("53") == std::string::npos);
    }
}

TEST_CASE("the cell that settles a decimal mark may come megabytes later, on standard input") {
    std::string table = "id;a;b;text\n";
    for (int i = 0; i < 600; ++i) {
        table += fmt::format("{};{};53.388;{:x<10000}\n", i, i == 500 ? "0.5" : "1.250", i);
    }
    table += "bad\n600;1;1.234,5;\n";
    const AppFolder app;
    const auto imported = app.sheaf({"import", "t", "-", "--types"}, table);
    CHECK_EXIT(imported, 1, "601 rows stored, 1 failed");
    CHECK_CONTAINS(imported.err, "line 602: it has 1 cell");
    const auto rows = split_lines(app.exported("t", {"--format", "csv", "--columns", "a,b"}));
    CHECK(std::ranges::count(rows, "1.250,53388") == 599);
}

TEST_CASE("a first row of data is not taken for the header") {
    const AppFolder app;
    for (const auto* table : {"1,red\n2,blue\n", "ann,1990\nbob,1985\n", "ann,red\nbob,red\n",
                              "2026-03-01,a\n2026-03-02,b\n", "ann@a.org\nbob@b.org\n"}) {
        CHECK_EXIT(app.import("t", "t.csv", table, {"--append"}), 2, "with --columns");
    }
    CHECK_EXIT(app.import("t", "t.csv", "1,red\n2,blue\n"), 2, "--columns");
    CHECK(app.exported("t").empty());
    CHECK_EXIT(app.import("u", "t.csv", "land,2025\nNorway,5\n", {"--append"}), 0,
               R"(line 1, which starts with "land", is taken as the header)");
    CHECK_EXIT(app.import("u", "t.csv", "1,red\n2,blue\n", {"--append", "--header-line", "1"}), 0,
               "1 row stored");
}

TEST_CASE("--columns names the columns") {
    const AppFolder app;
    const auto rows =
        lines({R"({"id":"1","colour":"red, dark"})", R"({"id":"2","colour":"blue"})"});
    CHECK_EXIT(app.import("a", "t.csv", "1;red, dark\r\n2;blue\r\n", {"--columns", "id,colour"}),
               0);
    CHECK(app.exported("a") == rows);
    CHECK_EXIT(app.import("b", "t.csv", "Nr;Farbe\n1;red, dark\n2;blue\n",
                          {"--columns", "id,colour", "--header-line", "1"}),
               0);
    CHECK(app.exported("b") == rows);
}

TEST_CASE("the header of a joined file is noticed behind its byte-order mark") {
    CHECK_EXIT(AppFolder().import("t", "t.csv", "\uFEFFid,n\n1,2\n\uFEFFid,n\n3,4\n"), 1,
               "line 3: it repeats the header");
}

}  // namespace
}  // namespace sheaf::test
