// sheaf import and export: members that are more than fields.
#include "cli/fixture/app_folder.hpp"

namespace sheaf::test {
namespace {

TEST_CASE("the keys that mongoexport writes are keys") {
    const std::vector<std::pair<std::string, std::string>> keys{
        {R"({"$oid":"65A1b2c3d4e5f60718293a4b"})", R"("65a1b2c3d4e5f60718293a4b")"},
        {R"({ "$numberInt": "-7" })", "-7"},
        {R"({"$numberLong":"9007199254740993"})", "9007199254740993"},
        {R"({"$uuid":"a0112233-4455-6677-8899-AABBCCDDEEFF"})",
         R"("a0112233-4455-6677-8899-aabbccddeeff")"},
        {R"({"$binary":{"base64":"sBEiM0RVZneImaq7zN3u/w==","subType":"04"}})",
         R"("b0112233-4455-6677-8899-aabbccddeeff")"},
        {R"({"$binary":"wBEiM0RVZneImaq7zN3u/w==","$type":"04"})",
         R"("c0112233-4455-6677-8899-aabbccddeeff")"},
    };
    const std::string rest = R"(,"at":{"$date":"2026-03-01T09:30:00Z"}})";
    std::string json_lines;
    std::string array;
    for (const auto& key : keys) {
        json_lines += R"({"_id":)" + key.first + rest + '\n';
        array += (array.empty() ? "[{\n\t\"_id\": " : ",{\"_id\":") + key.first + rest;
    }
    const AppFolder app;
    CHECK_EXIT(app.import("a", "t.json", json_lines, {"--key", "_id"}), 0, "6 rows stored");
    CHECK_EXIT(app.import("b", "t.json", array + "]", {"--key", "_id"}), 0, "6 rows stored");
    const auto exported = app.exported("a");
    CHECK(app.exported("b") == exported);
    for (const auto& key : keys) {
        CHECK_CONTAINS(exported, R"({"id":)" + key.second + rest);
    }

    CHECK_EXIT(app.import("c", "t.jsonl",
                          lines({R"({"id":{"$oid":"65"}})", R"({"id":{"$numberLong":"1.5"}})",
                                 R"({"id":{"$numberInt":"1","b":2}})", R"({"id":{}})"})),
               1, "0 rows stored, 4 failed");
}

TEST_CASE("what a file of mongoexport may lose gets a note") {
    const AppFolder app;
    const auto import = [&](const std::string& rows) {
        return app.import("a", "t.jsonl", rows, {"--key", "_id"});
    };
    CHECK_EXIT(import(lines({R"({"_id":{"$date":"2024-03-01T00:00:00Z"}})",
                             R"({"_id":{"$date":{"$numberLong":"-1500"}}})"})),
               0, "line 1 is a UUID or a date");
    CHECK(app.exported("a") ==
          lines({R"({"id":"1969-12-31T23:59:58.500Z"})", R"({"id":"2024-03-01T00:00:00.000Z"})"}));
    CHECK_EXIT(import(R"({"_id":"65a1b2c3d4e5f60718293a4b"})"), 0, "as an ObjectId");
    CHECK_EXIT(import(R"({"_id":1,"a":[{"$numberLong":"1"}]})"), 0, "--jsonFormat=relaxed");
    CHECK(import(R"({"_id":{"$numberInt":"1"},"at":{"$date":{"$numberLong":"-1"}}})").err ==
          "1 row stored, 0 failed\n");
}

TEST_CASE("a table keeps the vectors of documents, and gives none to those without") {
    const auto rows = lines(
        {R"({"id":"a","text":"rye","_sheaf_vector":[-0.5,2]})", R"({"id":"b","text":"oat"})"});
    const AppFolder app;
    CHECK_EXIT(app.import("articles", "a.jsonl", rows), 0);
    const auto table = app.exported("articles", {"--format", "csv"});
    CHECK(table == "id,text,_sheaf_vector\na,rye,\"[-0.5,2]\"\nb,oat,\n");
    for (const Words& flags : {Words{}, Words{"--types"}}) {
        const AppFolder copy;
        CHECK_EXIT(copy.import("articles", "a.csv", table, flags), 0);
        CHECK(copy.exported("articles") == rows);
    }
}

}  // namespace
}  // namespace sheaf::test
