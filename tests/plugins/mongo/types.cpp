// BSON's types as JSON, and collections that other programs have written.
#include "frame/database.hpp"

#include <bit>
#include <cmath>
#include <random>

namespace sheaf::test::mongo {
namespace {

TEST_SUITE_BEGIN("mongo types");

struct Spelling {
    /// Canonical Extended JSON.
    std::string stored;
    /// What an item shows, if that is something else.
    std::string shown{};
};

const std::vector<Spelling> spellings{
    {R"({"$numberInt":"7"})", "7"},
    {R"({"$numberLong":"7"})", "7"},
    {R"({"$numberLong":"9007199254740993"})", "9007199254740993"},
    {R"({"$numberDouble":"7.0"})", "7.0"},
    {R"({"$numberDouble":"-0.0"})", "-0.0"},
    {R"({"$numberDouble":"NaN"})"},
    {R"({"$numberDouble":"-Infinity"})"},
    {R"({"$numberDecimal":"19.90"})"},
    {R"({"$numberDecimal":"0.12345678901234567890123"})", "0.12345678901234567890123"},
    {R"({"$oid":"65a1b2c3d4e5f60718293a4b"})"},
    {R"({"$date":{"$numberLong":"1700000000000"}})", R"({"$date":"2023-11-14T22:13:20.000Z"})"},
    {R"({"$date":{"$numberLong":"-1000"}})"},
    {R"({"$binary":{"base64":"AAEC","subType":"00"}})"},
    {R"({"$binary":{"base64":"AAECAwQFBgcICQoLDA0ODw==","subType":"04"}})"},
    {R"({"$regularExpression":{"pattern":"^a.*","options":"i"}})"},
    {R"({"$timestamp":{"t":5,"i":2}})"},
    {R"({"$minKey":1})"},
    {R"x({"$code":"f()"})x"},
    {R"([{"deep":{"$numberLong":"1"}},null,true,"é\n"])", R"([{"deep":1},null,true,"é\n"])"},
};

TEST_CASE_FIXTURE(Site, "what is read and written back keeps its BSON type") {
    std::string stored = R"({"_id":"a")";
    std::string shown = R"({"id":"a")";
    for (int index = 0; const auto& spelling : spellings) {
        const auto name = ",\"f" + std::to_string(index++) + "\":";
        stored += name + spelling.stored;
        shown += name + (spelling.shown.empty() ? spelling.stored : spelling.shown);
    }
    db.insert("todos", stored + "}");
    const auto found = todos.find_first("a").get().value();
    CHECK(found.text() == shown + "}");

    SUBCASE("by upsert") {
        todos.upsert(found).get();
    }
    SUBCASE("by update") {
        todos.update("a", found).get();
    }
    SUBCASE("by a bulk's change") {
        const auto change = todos.write("a").inc("f1", 0).as_update();
        CHECK(summary(store.bulk().add(change).execute()) == "ok committed 0/1/0/0");
    }
    CHECK(db.dump("todos") == "[" + stored + "}]");
}

TEST_CASE_FIXTURE(Site, "a copy keeps every type but that of a small 64-bit integer") {
    for (const auto& spelling : spellings) {
        const auto shown = spelling.shown.empty() ? spelling.stored : spelling.shown;
        if (spelling.stored != R"({"$numberLong":"7"})" && !shown.starts_with('[')) {
            todos.create(R"({"id":"a","v":)" + shown + "}").get();
            CHECK(db.dump("todos") == R"([{"_id":"a","v":)" + spelling.stored + "}]");
            todos.remove("a").get();
        }
    }
}

TEST_CASE_FIXTURE(Site, "a write answers with what a find will give") {
    const std::string given = R"({ "v" : [1.50, 1e2, "\u00e9\/", 1e400, 12345678901234567890123,
        {"$date":"2024-01-01T01:00:00+01:00"}], "id" : "a" })";
    const std::string stored = R"({"id":"a","v":[1.5,100.0,"é/",1E+400,12345678901234567890123,)"
                               R"({"$date":"2024-01-01T00:00:00.000Z"}]})";
    CHECK(answer(todos.create(given)) == stored);
    CHECK(answer(todos.find_first("a")) == stored);
    CHECK_CONTAINS(message(todos.create(R"({"v":{"$numberLong":"5"}})")), "write it as 5");
}

TEST_CASE_FIXTURE(Site, "random doubles come back with their values") {
    std::mt19937_64 random(7);
    std::vector<double> numbers;
    std::string list;
    while (numbers.size() < 2000) {
        if (const auto number = std::bit_cast<double>(random()); std::isfinite(number)) {
            numbers.push_back(number);
            list += (list.empty() ? "" : ",") + Scalar(number).json();
        }
    }
    todos.create(R"({"id":"a","v":[)" + list + "]}").get();
    const auto found = todos.find_first("a").get().value();
    std::vector<double> read;
    for (const auto& element : found["v"]) {
        read.push_back(element.value.number());
    }
    CHECK(read == numbers);
}

TEST_CASE_FIXTURE(Site, "existing keys may be ObjectIds, integers or strings") {
    const std::string hex = "65a1b2c3d4e5f60718293a4b";
    const std::string hex_text = "75a1b2c3d4e5f60718293a4b";
    const auto all = [&](const std::string& more) {
        return R"({"_id":{"$numberInt":"7"})" + more + R"(},{"_id":{"$numberLong":"8"})" + more +
               R"(},{"_id":"007")" + more + R"(},{"_id":")" + hex_text + '"' + more +
               R"(},{"_id":{"$oid":")" + hex + "\"}" + more + "}";
    };
    db.insert("todos", all(""));
    CHECK(answer(todos.find_first("7")) == R"({"id":7})");
    CHECK(answer(todos.find_first(hex)) == item(hex));
    const std::vector<Key> keys{7, "8", "007", hex, hex_text};
    for (const auto& key : keys) {
        CHECK(answer(todos.create(item(key.text()))) == "conflict");
        CHECK(outcome(todos.upsert(todos.update(key, R"({"done":true})").get())) == "ok");
    }
    CHECK(db.dump("todos") == "[" + all(R"(,"done":true)") + "]");
    todos.remove_many(keys).get();
    CHECK(db.count("todos") == 0);
}

TEST_CASE_FIXTURE(Site, "an assigned key is an ObjectId") {
    const auto key = todos.create("{}").get()["id"].string();
    CHECK(db.dump("todos") == R"([{"_id":{"$oid":")" + key + R"("}}])");
}

TEST_CASE_FIXTURE(Site, "a collection whose key is an ordinary field keeps its own _id") {
    const std::string id = R"({"_id":{"$oid":"65a1b2c3d4e5f60718293a4b"},)";
    db.insert("todos", id + R"("id":"a","tag":"old"})");
    const auto mistaken = todos.find_first("a");
    CHECK(outcome(mistaken) == "unsupported");
    CHECK_CONTAINS(message(mistaken), "keyed_by_field");

    const auto told = Store::open(config(R"(,"keyed_by_field":["todos"])"));
    const auto records = told.collection("todos");
    CHECK(answer(records.find_first("a")) == R"({"id":"a","tag":"old"})");
    CHECK(answer(records.create(item("a"))) == "conflict");
    records.upsert(R"({"id":"a","tag":"new"})").get();
    CHECK(db.dump("todos") == "[" + id + R"("id":"a","tag":"new"}])");

    records.upsert(item("b", 1)).get();
    records.create(item("c", 2)).get();
    records.update("b", R"({"n":3})").get();
    records.remove("a").get();
    CHECK(answer(records.find_many(Query().limit(5))) == item("b", 3) + " " + item("c", 2));
}

TEST_CASE_FIXTURE(Site, "with the key _id, items show it") {
    db.insert("todos", R"({"_id":{"$oid":"65a1b2c3d4e5f60718293a4b"},"id":5})");
    auto declared = config();
    declared.collections["todos"].key = "_id";
    const auto other = Store::open(declared);
    CHECK(answer(other.collection("todos").update("65a1b2c3d4e5f60718293a4b", R"({"id":6})")) ==
          R"({"_id":"65a1b2c3d4e5f60718293a4b","id":6})");
}

TEST_CASE_FIXTURE(Site, "where a collation ignores case, a remove first looks for its very key") {
    db.run(R"({"create":"todos","collation":{"locale":"en","strength":2}})");
    todos.create(item("A")).get();
    monitor.commands();
    todos.remove("a").get();
    CHECK(monitor.commands() == "find todos");
    CHECK(answer(todos.find_first("a")) == "nothing");
    CHECK(answer(todos.find_many(Query())) == item("A"));
    todos.remove("A").get();
    CHECK(db.count("todos") == 0);
}

TEST_CASE_FIXTURE(Site, "a document whose _id can be no key is named") {
    db.insert("todos", R"({"_id":{"year":2024}})");
    const auto all = todos.find_many(Query());
    CHECK(outcome(all) == "unsupported");
    CHECK_CONTAINS(message(all), R"({"year":2024})");
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test::mongo
