// sheaf run: what each line gives.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

namespace sheaf::test {
namespace {

std::string creates(int count) {
    std::string text;
    for (int i = 0; i < count; ++i) {
        text += fmt::format(R"({{"op":"create","collection":"t","item":{{"id":{}}}}})", i) + '\n';
    }
    return text;
}

TEST_CASE("each operation gives its result line, in order") {
    const auto ran = AppFolder().sheaf(
        {"run"}, lines({
                     R"({"op":"create","collection":"todos","item":{"id":"a","done":false}})",
                     R"({"op":"update","collection":"todos","key":"a","item":{"done":true}})",
                     R"({"op":"upsert","collection":"todos","item":{"id":7},"group":"tenant-a"})",
                     R"({"op":"find","collection":"todos","key":"z","batch":false})",
                     R"({"op":"find","collection":"todos","key":"7"})",
                     R"({"op":"find_many","collection":"todos","where":{"done":true}})",
                     R"({"op":"find_all_by","collection":"todos","field":"done","value":true})",
                     R"({"op":"delete","collection":"todos","key":"a"})",
                     R"({"op":"find_many","collection":"todos"})",
                 }));
    CHECK_EXIT(ran, 0, "9 operations, 0 failed");
    CHECK(ran.out == lines({
                         R"({"ok":true,"item":{"id":"a","done":false}})",
                         R"({"ok":true,"item":{"id":"a","done":true}})",
                         R"({"ok":true,"item":{"id":7}})",
                         R"({"ok":true,"item":null})",
                         R"({"ok":true,"item":{"id":7}})",
                         R"({"ok":true,"items":[{"id":"a","done":true}]})",
                         R"({"ok":true,"items":[{"id":"a","done":true}]})",
                         R"({"ok":true,"item":null})",
                         R"({"ok":true,"items":[{"id":7}]})",
                     }));
}

TEST_CASE("a line's time-out is written as in a config") {
    const AppFolder app;
    std::string input;
    for (const char* time : {"5000", R"("2min")", R"("1.5 H")", R"("1d")", R"("10_000ms")"}) {
        input +=
            fmt::format(R"({{"op":"find","collection":"t","key":1,"timeout":{}}})", time) + '\n';
    }
    CHECK_EXIT(app.sheaf({"run"}, input), 0, "5 operations, 0 failed");
}

TEST_CASE("queries take comparisons, order and paging") {
    const AppFolder app;
    app.import("t", "t.csv", "id,n\na,3\nb,1\nc,2\nd,4\n", {"--types"});
    const auto keys = [&](std::string_view query) {
        const auto ran =
            app.sheaf({"run"}, fmt::format(R"({{"op":"find_many","collection":"t",{}}})", query));
        std::string found;
        for (const auto& item : Json(ran.out)["items"]) {
            found += item.value["id"].string();
        }
        return found;
    };
    CHECK(keys(R"("where":{"n":{"gt":1,"lte":3}})") == "ac");
    CHECK(keys(R"("where":{"n":{"in":[1,4]},"id":{"ne":"d"}})") == "b");
    CHECK(keys(R"("order":"-n","limit":2,"offset":1)") == "ac");
    CHECK(keys(R"("after":"b")") == "cd");
    CHECK(app.sheaf({"run"}, R"({"op":"find","collection":"t","where":{},"order":["n"]})").out ==
          lines({R"({"ok":true,"item":{"id":"b","n":1}})"}));
}

TEST_CASE("numbers and strings come back as they were written") {
    const std::string item = R"({"id":"a","n":[0.10,1E400,12345678901234567890123],"s":"\u00e9"})";
    const auto ran = AppFolder().sheaf(
        {"run"}, lines({R"({"op":"create","collection":"t","item":)" + item + "}",
                        R"({"op":"find","collection":"t","key":"a","batch":false})"}));
    CHECK(split_lines(ran.out).at(1) == R"({"ok":true,"item":)" + item + "}");
}

TEST_CASE("a bad line gets an error line with its number, and the others run") {
    const std::vector<std::array<std::string, 2>> cases{
        {R"({"op":"find",)", "invalid JSON at column 14"},
        {R"({'op':'find'})", "straight double quotes"},
        {"[1]", "one whole object on each line"},
        {"7", "expected an object, not a number"},
        {R"({"op":"craete","collection":"t"})", R"(did you mean "create"?)"},
        {R"({"op":"find","colection":"t"})", R"(did you mean "collection"?)"},
        {R"({"op":"find","collection":"t"})", R"("key" is missing)"},
        {R"({"op":"find","collection":"t","key":1.5})", "a string or a 64-bit integer"},
        {R"({"op":"find","collection":"t","key":1,"key":2})", "given twice"},
        {R"({"op":"delete","collection":"t","key":1,"where":{}})", R"(takes no "where")"},
        {R"({"op":"create","collection":"t","item":[]})", "must be an object"},
        {R"({"op":"find_many","collection":"t","where":{"a":{"like":1}}})", "unknown comparison"},
        {R"({"op":"find","collection":"t","key":1,"timeout":"soon"})", R"("timeout" must be)"},
        {R"({"op":"find","collection":"","key":1})", "collection"},
        {"{\"op\":\"find\",\"collection\":\"t\",\"key\":\"\xCC\xEE\xF1\xEA\"}",
         "--encoding windows-1252"},
    };
    std::string input = "\n";
    for (const auto& [line, message] : cases) {
        input += line + '\n';
    }
    const auto ran = AppFolder().sheaf({"run"}, input + creates(1));
    CHECK_EXIT(ran, 1, fmt::format("{} failed", cases.size()));

    const auto results = split_lines(ran.out);
    REQUIRE(results.size() == cases.size() + 1);
    for (std::size_t i = 0; i < cases.size(); ++i) {
        const auto error = Json(results[i])["error"];
        CHECK(error["code"].string() == "bad_request");
        CHECK_CONTAINS(error["message"].string(), fmt::format("line {}: ", i + 2));
        CHECK_CONTAINS(error["message"].string(), cases[i][1]);
    }
    CHECK(results.back() == R"({"ok":true,"item":{"id":0}})");
}

TEST_CASE("an operation that fails gives its code, and the exit status 1") {
    const auto ran = AppFolder().sheaf(
        {"run"}, creates(1) + creates(1) +
                     lines({R"({"op":"update","collection":"t","key":"z","item":{}})",
                            R"({"op":"find","collection":"offline","key":1})"}));
    CHECK_EXIT(ran, 1, "4 operations, 3 failed");
    const auto results = split_lines(ran.out);
    CHECK_CONTAINS(results.at(1), R"({"ok":false,"error":{"code":"conflict","message":"line 2: )");
    CHECK_CONTAINS(results.at(2), R"("code":"not_found")");
    CHECK_CONTAINS(results.at(3), R"("code":"unavailable")");
}

TEST_CASE("a line above the limit fails alone") {
    const auto ran = AppFolder("batching: true\nlimits: {item_bytes: 1000}")
                         .sheaf({"run"}, std::string(300'000, 'x') + '\n' + creates(1));
    const auto results = split_lines(ran.out);
    CHECK_CONTAINS(results.at(0), R"("code":"too_large","message":"line 1: )");
    CHECK(results.at(1) == R"({"ok":true,"item":{"id":0}})");
}

TEST_CASE("10,000 creates take at most 20 backend calls") {
    const AppFolder app;
    app.write("ops.jsonl", creates(10'000));
    const auto ran = app.sheaf({"run", "ops.jsonl", "--stats", "stats.json"});
    CHECK_EXIT(ran, 0);
    const auto stats = app.read("stats.json");
    CHECK(Json(stats)["operations"].integer() == 10'000);
    CHECK(Json(stats)["backend_calls"].integer() >= 1);
    CHECK(Json(stats)["backend_calls"].integer() <= 20);
    CHECK(split_lines(ran.out).at(9'999) == R"({"ok":true,"item":{"id":9999}})");
    CHECK(app.sql(R"(SELECT count(*) FROM "sheaf:t:records")") == "10000;");
}

TEST_CASE("--no-batch, or a config without batching, makes a call for each line") {
    CHECK_EXIT(AppFolder().sheaf({"run", "--no-batch"}, creates(30)), 0, "30 backend calls");
    CHECK_EXIT(AppFolder("").sheaf({"run"}, creates(30)), 0, "30 backend calls");
}

TEST_CASE("a small limit on pending operations slows a file down, and fails nothing") {
    CHECK_EXIT(AppFolder("batching: true\nlimits: {pending: 8}").sheaf({"run"}, creates(100)), 0);
}

TEST_CASE("the end of the input does not wait out a delay") {
    CHECK_EXIT(AppFolder("batching: {delay: 1h}").sheaf({"run"}, creates(3)), 0,
               " 1 backend call\n");
}

TEST_CASE("a --stats file that cannot be written is refused before any operation") {
    const AppFolder app;
    CHECK_EXIT(app.sheaf({"run", "--stats", "no/such.json"}, creates(1)), 2, "cannot write");
    app.write("ops.jsonl", creates(1));
    CHECK_EXIT(app.sheaf({"run", "ops.jsonl", "--stats", "./ops.jsonl"}), 2, "would overwrite");
    CHECK(app.read("ops.jsonl") == creates(1));
    CHECK(app.exported("t").empty());
}

TEST_CASE("--explain prints each batch and who resolved what") {
    const AppFolder app;
    const std::string find = R"({"op":"find","collection":"t","key":"k"})";
    app.write("ops.jsonl", creates(1) + lines({find, find}));
    const auto ran = app.sheaf({"run", "ops.jsonl", "--explain"});
    CHECK_EXIT(ran, 0, R"(of group "default", sent on tick)");
    CHECK_CONTAINS(ran.err, "  db.batch resolved 2 of 2");
    CHECK_CONTAINS(ran.err, "    create t \"0\"\n    find t \"k\", for 2 callers\n");
    CHECK(split_lines(ran.out).size() == 3);
}

TEST_CASE("operation files read the same however they were saved") {
    const std::string head = R"({"op":"upsert","collection":"t","item":{"id":"Z)";
    const std::u16string wide = std::u16string(head.begin(), head.end()) + u"\u00FC\"}}\r\n";
    const auto expected = lines({"{\"ok\":true,\"item\":{\"id\":\"Z\xC3\xBC\"}}"});
    const AppFolder app;
    CHECK(app.sheaf({"run"}, "\xEF\xBB\xBF" + head + "\xC3\xBC\"}}\r\n\r\n").out == expected);
    CHECK(app.sheaf({"run"}, "\r \r" + head + "\xC3\xBC\"}}").out == expected);
    CHECK(app.sheaf({"run"}, as_utf16(wide)).out == expected);
    CHECK(app.sheaf({"run"}, as_utf16(wide, true, false)).out == expected);
    CHECK(app.sheaf({"run"}, head + "\xFC\"}}").out == expected);
}

TEST_CASE("a program that waits for each answer gets it") {
    for (const auto* settings : {"batching: true", "batching: {delay: 5ms}", ""}) {
        const AppFolder app(settings);
        Process sheaf(AppFolder::command({"run"}), app.path());
        sheaf.write(creates(1));
        CHECK(sheaf.read_line() == R"({"ok":true,"item":{"id":0}})");
        sheaf.write("nonsense\n");
        CHECK_CONTAINS(sheaf.read_line(), "line 2: invalid JSON");
        CHECK_EXIT(sheaf.finish(), 1);
    }
}

}  // namespace
}  // namespace sheaf::test
