// sheaf import: tables as people save them.
#include "cli/fixture/app_folder.hpp"

namespace sheaf::test {
namespace {

TEST_CASE("a table gives the same items however it was saved") {
    const auto expected = lines({
        "{\"id\":\"007\",\"city\":\"Z\xC3\xBCrich\",\"note\":\"a, \\\"b\\\";\\nc\"}",
        R"({"id":"8","city":"Oslo","note":""})",
    });
    const auto table = [](std::string_view header, char delimiter, const std::string& end,
                          const std::string& umlaut = "\xC3\xBC") {
        return std::string(header) + end + "007" + delimiter + "Z" + umlaut + "rich" + delimiter +
               R"("a, ""b"";)" + end + "c\"" + end + "8" + delimiter + "Oslo" + delimiter + end;
    };
    const auto clean = table("id,city,note", ',', "\n");
    const std::u16string wide =
        u"id\tcity\tnote\r\n007\tZ\u00FCrich\t\"a, \"\"b\"\";\r\nc\"\r\n"
        u"8\tOslo\t\r\n";
    struct Saved {
        std::string how;
        std::string bytes;
        Words flags{};
    };
    const std::vector<Saved> files{
        {"clean", clean},
        {"no last line end", clean.substr(0, clean.size() - 1)},
        {"byte-order mark", "\xEF\xBB\xBF" + clean},
        {"CRLF", table("id,city,note", ',', "\r\n")},
        {"CR", table("id,city,note", ',', "\r")},
        {"semicolons", table("id;city;note", ';', "\n")},
        {"tabs", table("id\tcity\tnote", '\t', "\n")},
        {"bars", table("id|city|note", '|', "\n")},
        {"a declared delimiter", table("sep=;\nid;city;note", ';', "\n")},
        {"a rare delimiter", table("id~city~note", '~', "\n"), {"--delimiter", "~"}},
        {"UTF-16", as_utf16(wide)},
        {"UTF-16, big-endian", as_utf16(wide, true)},
        {"UTF-16, unmarked", as_utf16(wide, false, false)},
        {"Windows-1252", table("id,city,note", ',', "\r\n", "\xFC")},
#ifndef _WIN32
        {"Mac Roman", table("id,city,note", ',', "\r", "\x9F"), {"--encoding", "macintosh"}},
#endif
        {"blank rows", "\n,,\n" + clean + "\n , ,\n\n"},
        {"a title", "Cities, as of March\n\n" + clean},
        {"a padded title", "Cities,,\nMarch,2026,\n" + clean},
        {"a title like a header", "id,of,report\n" + clean, {"--header-line", "2"}},
        {"the key in capitals", table("ID,city,note", ',', "\n")},
        {"another key", table("Code,city,note", ',', "\n"), {"--key", "code"}},
        {"a quoted header", table(R"("id","city ","note")", ',', "\n")},
    };
    const AppFolder app;
    for (std::size_t i = 0; i < files.size(); ++i) {
        INFO(files[i].how);
        const auto collection = "t" + std::to_string(i);
        CHECK_EXIT(app.import(collection, "t.csv", files[i].bytes, files[i].flags), 0,
                   "2 rows stored, 0 failed");
        CHECK(app.exported(collection) == expected);
    }
}

TEST_CASE("a table inside a cell does not pass for the file's own") {
    const AppFolder app;
    CHECK_EXIT(app.import("t", "t.csv", "id,text\na,\"\nid;n\n1;2\n3;4\n\"\n"), 0);
    CHECK(app.exported("t") == lines({R"({"id":"a","text":"\nid;n\n1;2\n3;4\n"})"}));
}

TEST_CASE("a title that is left out is mentioned") {
    CHECK_EXIT(AppFolder().import("t", "t.csv", "Report\n\nid,n\n1,2\n"), 0,
               "line 3 is taken as the header");
}

TEST_CASE("what is ambiguous names the cause and the flag that settles it") {
    const AppFolder app;
    const auto import = [&](std::string_view bytes, const Words& flags = {}) {
        return app.import("t", "t.csv", bytes, flags);
    };
    CHECK_EXIT(import("code,n\na,1\n"), 2, R"(has "code", "n". Name the key's column with --key)");
    CHECK_EXIT(import("a,b;c\n1,2;3\n", {"--append"}), 2, "say which with --delimiter");
    CHECK_EXIT(import("a,b\nc,d,e\nf,g,h\n", {"--append"}), 2, "--header-line");
    CHECK_EXIT(import("id,n,n\n1,2,3\n"), 2, R"(two columns would both be the field "n")");
    CHECK_EXIT(import("id,city\n1,\xCC\xEE\xF1\xEA\xE2\xE0\n"), 1, "--encoding");
    CHECK_EXIT(import("id,city\n1,Z\xFCrich\n", {"--encoding", "utf-8"}), 1, "not valid UTF-8");
    CHECK_EXIT(import("id;n\n1;1,250\n", {"--types"}), 1, "--decimal comma");
    CHECK_EXIT(import("PK\x03\x04...."), 2, "save the table as CSV");
    CHECK(app.exported("t").empty());
}

TEST_CASE("a bad row is reported with its line, and the others are stored") {
    const AppFolder app;
    const auto imported = app.import("t", "t.csv",
                                     "id,text\n"
                                     "a,\"two\nlines\"\n"
                                     "b,one,too many\n"
                                     "\n"
                                     "c\n"
                                     ",no key\n"
                                     "d,\"never closed\n"
                                     "e,5\" nail\n"
                                     "id,text\n" +
                                         std::string(2000, 'k') + ",long key\nf,last\n");
    CHECK_EXIT(imported, 1, "3 rows stored, 6 failed");
    CHECK_CONTAINS(imported.err, "t.csv, line 4: it has 3 cells, but the header has 2");
    CHECK_CONTAINS(imported.err, "t.csv, line 6: it has 1 cell,");
    CHECK_CONTAINS(imported.err, R"(t.csv, line 7: bad_request: it has no "id")");
    CHECK_CONTAINS(imported.err, "t.csv, line 8: a quoted cell is not closed");
    CHECK_CONTAINS(imported.err, "t.csv, line 10: it repeats the header");
    CHECK_CONTAINS(imported.err, "t.csv, line 11: too_large");
    CHECK(app.exported("t") ==
          lines({R"({"id":"a","text":"two\nlines"})", R"({"id":"e","text":"5\" nail"})",
                 R"({"id":"f","text":"last"})"}));
}

TEST_CASE("cells stay text unless --types is given") {
    const std::string table =
        "id,n,big,zip,ok,none,list,phone\n"
        "7,-1.50,12345678901234567890,01234,TRUE,,\"[1,2]\",555\n";
    const AppFolder app;
    app.import("text", "t.csv", table);
    CHECK(app.exported("text") ==
          lines({R"({"id":"7","n":"-1.50","big":"12345678901234567890","zip":"01234",)"
                 R"("ok":"TRUE","none":"","list":"[1,2]","phone":"555"})"}));
    app.import("typed", "t.csv", table, {"--types", "--keep-text", "phone"});
    CHECK(app.exported("typed") ==
          lines({R"({"id":7,"n":-1.50,"big":12345678901234567890,"zip":"01234",)"
                 R"("ok":true,"none":null,"list":[1,2],"phone":"555"})"}));
}

TEST_CASE("with --types, a key that is a lone quote is text") {
    const AppFolder app;
    app.import("t", "t.csv", "id,n\n\"\"\"\",1\n", {"--types"});
    CHECK(app.exported("t") == lines({R"({"id":"\"","n":1})"}));
}

TEST_CASE("--types tells of text in a column of numbers, once") {
    const AppFolder app;
    const auto imported = app.import("t", "t.csv",
                                     "id,n\na,(7.75)\nb,\xE2\x88\x92.5x\nc,\xE2\x88\x92"
                                     "2\nd,n/a\n",
                                     {"--types"});
    CHECK_EXIT(imported, 0, "such as \"(7.75)\" on line 2 stay text");
    CHECK(split_lines(imported.err).size() == 2);
    CHECK_CONTAINS(app.exported("t"), R"({"id":"c","n":-2})");
}

TEST_CASE("Windows-1252 is never assumed in silence, nor in a file that has shown UTF-8") {
    const AppFolder app;
    std::string table = "id,text\n";
    for (int i = 0; i < 20'000; ++i) {
        table += "a,plain\n";
    }
    CHECK_EXIT(app.import("t", "t.csv", table + "a,\x93na\xE7\xE3o\x94 \x80"), 0,
               "is read as Windows-1252");
    CHECK(app.exported("t") ==
          lines({"{\"id\":\"a\",\"text\":\"\u201Cna\u00E7\u00E3o\u201D \u20AC\"}"}));
    CHECK_EXIT(app.import("t", "t.csv", "id\nZ\xC3\xBCrich\nZ\xFCrich\n"), 1,
               "line 3: the text is not");
}

TEST_CASE("--decimal settles what a comma in a number means") {
    const AppFolder app;
    app.import("comma", "t.csv", "id;a;b\n1;1,250;1.234,5\n", {"--types", "--decimal", "comma"});
    CHECK(app.exported("comma") == lines({R"({"id":1,"a":1.250,"b":1234.5})"}));
    app.import("point", "t.csv", "id;a;b\n1;1,250;1,234.5\n", {"--types", "--decimal", "point"});
    CHECK(app.exported("point") == lines({R"({"id":1,"a":1250,"b":1234.5})"}));
}

TEST_CASE("a file with no rows stores none, and succeeds") {
    const AppFolder app;
    CHECK_EXIT(app.import("t", "t.csv", ""), 0, "0 rows stored");
    CHECK_EXIT(app.import("t", "t.csv", "id,n\n"), 0, "0 rows stored");
    CHECK_EXIT(app.import("t", "t.json", "[]"), 0, "0 rows stored");
}

}  // namespace
}  // namespace sheaf::test
