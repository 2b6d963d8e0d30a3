// sheaf export, of records.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace sheaf::test {
namespace {

TEST_CASE("export gives every item once, in key order, across pages") {
    std::vector<std::string> items;
    std::string rows;
    for (int i = 0; i < 3000; ++i) {
        items.push_back(fmt::format(R"({{"id":"{}"}})", i * 7 % 3000));
        rows += items.back() + '\n';
    }
    std::sort(items.begin(), items.end());
    const AppFolder app;
    app.import("t", "t.jsonl", rows);
    CHECK(split_lines(app.exported("t")) == items);
}

TEST_CASE("a table has the key first, and a column for every field of any item") {
    const AppFolder app;
    app.import("t", "t.jsonl",
               lines({R"({"n":-1.50,"id":"a","s":"x,\"y\"\nz"})",
                      R"({"id":"b","n":null,"tags":[1,2],"ok":true})"}));
    CHECK(app.exported("t", {"--format", "csv"}) ==
          "id,n,s,tags,ok\na,-1.50,\"x,\"\"y\"\"\nz\",,\nb,,,\"[1,2]\",true\n");
    CHECK(app.exported("t", {"--format", "tsv", "--columns", "ok,id", "--bom"}) ==
          "\xEF\xBB\xBFok\tid\n\ta\ntrue\tb\n");
    CHECK_EXIT(app.sheaf({"export", "t", "--bom"}), 2, "--format csv");
}

TEST_CASE("no cell of a table can run as a formula, and import gives the text back") {
    const auto rows = lines({
        R"({"id":"=1+1","=name":"@SUM(A1:A9"})",
        R"({"id":"a","=name":"+1"})",
        R"({"id":"b","=name":"-2+3"})",
        R"({"id":"c","=name":"\t=1"})",
        R"({"id":"d","=name":" =1"})",
        R"({"id":"e","=name":"'=1"})",
        R"({"id":"f","=name":"'tis"})",
    });
    const AppFolder app;
    app.import("t", "t.jsonl", rows);
    const auto table = app.exported("t", {"--format", "csv"});
    CHECK(table == lines({"id,'=name", "'=1+1,'@SUM(A1:A9", "a,'+1", "b,'-2+3", "c,\"'\t=1\"",
                          "d,\"' =1\"", "e,''=1", "f,'tis"}));
    CHECK_EXIT(app.import("copy", "copy.csv", table), 0);
    CHECK(app.exported("copy") == rows);
}

TEST_CASE("--output takes the format from its name") {
    const AppFolder app;
    app.import("t", "t.csv", "id\na\n");
    CHECK(app.exported("t", {"-o", "out.CSV"}).empty());
    CHECK(app.read("out.CSV") == "id\na\n");
    CHECK(app.exported("t", {"-o", "out.json"}).empty());
    CHECK(app.read("out.json") == "[\n{\"id\":\"a\"}\n]\n");
}

TEST_CASE("an empty collection exports as nothing") {
    const AppFolder app;
    CHECK(app.exported("t").empty());
    CHECK(app.exported("t", {"--format", "json"}) == "[]\n");
    CHECK(app.exported("t", {"--format", "csv"}) == "id\n");
}

TEST_CASE("an export that fails leaves the earlier file as it was") {
    const AppFolder app;
    app.write("out.csv", "precious");
    CHECK_EXIT(app.sheaf({"export", "offline", "-o", "out.csv", "--columns", "id"}), 1,
               "unavailable");
    CHECK(app.read("out.csv") == "precious");
    for (const auto& entry : std::filesystem::directory_iterator(app.path())) {
        CHECK(entry.path().extension().string() != ".part");
    }
}

#ifndef _WIN32
TEST_CASE("a full disk is reported") {
    const AppFolder app;
    app.import("t", "t.csv", "id\na\n");
    CHECK_EXIT(app.sheaf({"export", "t", "-o", "/dev/full"}), 2, "cannot write /dev/full");
}
#endif

}  // namespace
}  // namespace sheaf::test
