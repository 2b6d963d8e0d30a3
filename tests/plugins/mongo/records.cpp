// Each operation's own outcome, and users' text that must stay text.
#include "frame/database.hpp"

namespace sheaf::test::mongo {
namespace {

TEST_SUITE_BEGIN("mongo records");

TEST_CASE_FIXTURE(Site, "of three batched updates, the one whose key is absent is not_found") {
    warm_up();
    todos.create_many({item("a", 1), item("c", 3)}).get();
    monitor.commands();
    auto tick = store.tick();
    const auto a = todos.update("a", R"({"n":10})");
    const auto b = todos.update("b", R"({"n":20})");
    const auto c = todos.update("c", R"({"n":3})");
    tick.end();
    CHECK(answer(a) == item("a", 10));
    CHECK(answer(b) == "not_found");
    CHECK(answer(c) == item("c", 3));
    CHECK(monitor.commands() == "find todos, update todos");
    CHECK(db.count("todos") == 2);
}

TEST_CASE_FIXTURE(Site, "a taken key fails its own create alone") {
    todos.create(item("k2", 99)).get();
    const auto creates = create_in_a_tick(store, "k", 5);
    CHECK(tally(creates) == "2 ok, 1 conflict, 2 ok");
    CHECK_CONTAINS(message(creates[2]), "k2");
    CHECK(answer(todos.find_first("k2")) == item("k2", 99));
}

TEST_CASE_FIXTURE(Site, "calls behind a write that the server refuses see that it did not land") {
    db.run(R"({"createIndexes":"todos","indexes":[{"key":{"n":1},"name":"n","unique":true}]})");
    todos.create_many({item("a", 1), item("b", 2)}).get();
    auto tick = store.tick();
    const auto refused = todos.create(item("c", 1));
    const auto absent = todos.find_first("c");
    const auto missed = todos.update("c", R"({"n":7})");
    const auto created = todos.create(item("c", 3));
    const auto clash = todos.update("b", R"({"n":1})");
    const auto kept = todos.update("b", R"({"done":true})");
    tick.end();
    CHECK(answer(refused) == "conflict");
    CHECK(answer(absent) == "nothing");
    CHECK(answer(missed) == "not_found");
    CHECK(answer(created) == item("c", 3));
    CHECK(answer(clash) == "conflict");
    CHECK(answer(kept) == R"({"id":"b","n":2,"done":true})");
    CHECK(answer(todos.find_first("b")) == answer(kept));
}

TEST_CASE_FIXTURE(Site, "a collection's validator refuses one item as bad_request") {
    db.run(R"({"create":"todos","validator":{"n":{"$gte":1}}})");
    CHECK(tally(create_in_a_tick(store, "k", 3)) == "1 bad_request, 2 ok");
}

TEST_CASE_FIXTURE(Site, "keys, names and values never act as operators") {
    todos.create(item("victim", 1)).get();
    for (const std::string key : {R"({"$ne":null})", "$n", "$$ROOT", "a.b", "/.*/"}) {
        CAPTURE(key);
        CHECK(answer(todos.find_first(key)) == "nothing");
        CHECK(answer(todos.update(key, R"({"n":2})")) == "not_found");
        CHECK(answer(todos.find_all_by("id", key)).empty());
        const auto stored = R"({"id":)" + quote(key) + "}";
        CHECK(answer(todos.upsert(stored)) == stored);
        CHECK(answer(todos.find_first(key)) == stored);
        CHECK(answer(todos.remove(key)) == "ok");
    }
    for (const std::string fields :
         {R"("$set":{"n":5})", R"("$where":"1")", R"("a.b":1)", R"("v":"$n")", R"("v":"$$ROOT")",
          R"("v":{"$add":[1,2]})", R"("v":{"$ne":null})", R"("v":{"$oid":"none"})", R"("":0)"}) {
        CAPTURE(fields);
        const auto whole = R"({"id":"x","n":1,)" + fields + "}";
        CHECK(answer(todos.create(whole)) == whole);
        CHECK(answer(todos.find_first("x")) == whole);
        todos.upsert(item("x", 1)).get();
        CHECK(answer(todos.update("x", "{" + fields + "}")) == whole);
        CHECK(answer(todos.find_first("x")) == whole);
        CHECK(answer(todos.upsert(whole)) == whole);
        CHECK(answer(todos.find_first("x")) == whole);
        todos.remove("x").get();
    }
    for (const auto* field : {"$where", "$or", "n.$ne", "$expr"}) {
        CHECK(answer(todos.find_many(Query().where(field, "true"))).empty());
        CHECK(answer(todos.find_all_by(field, 0)).empty());
    }
    CHECK(answer(todos.find_many(Query())) == item("victim", 1));
}

TEST_CASE_FIXTURE(Site, "what MongoDB cannot hold fails alone, and names its cause") {
    const auto nested = std::string(100, '[') + std::string(100, ']');
    std::string zeros = "0";
    // Each element takes 2 bytes as JSON, and 13 as BSON.
    while (zeros.size() < 3'000'000) {
        zeros += "," + zeros;
    }
    auto tick = store.tick();
    std::vector<Future<Item>> creates;
    creates.push_back(todos.create(R"({"id":"a","x\u0000y":1})"));
    creates.push_back(todos.create(R"({"id":"b","_id":1})"));
    creates.push_back(todos.create(R"({"id":"c","pi":3.14159265358979323846264338327950288})"));
    creates.push_back(todos.create(R"({"id":"d","deep":)" + nested + "}"));
    creates.push_back(todos.create(R"({"id":"e","all":[)" + zeros + "]}"));
    creates.push_back(todos.create(item("f")));
    tick.end();
    CHECK(tally(creates) == "3 bad_request, 2 too_large, 1 ok");
    for (std::size_t index = 0;
         const auto* cause : {"NUL", "key: _id", "\"pi\"", "100", "16 MiB"}) {
        CHECK_CONTAINS(message(creates[index++]), cause);
    }
    CHECK(db.count("todos") == 1);
}

TEST_CASE_FIXTURE(Site, "a name that MongoDB keeps for itself fails only its own collection") {
    auto tick = store.tick();
    std::vector<Future<Item>> creates;
    for (const auto* name : {"a$b", "system.users", "_sheaf.counters", ".a", "app.todos", "é ü"}) {
        creates.push_back(store.collection(name).create(item("a")));
    }
    tick.end();
    CHECK(tally(creates) == "4 bad_request, 2 ok");
}

TEST_CASE_FIXTURE(Site, "a batch that is larger than a message is split, and read back whole") {
    warm_up();
    const auto large = [](int key) {
        return R"({"id":"k)" + std::to_string(key) + R"(","text":")" +
               std::string(7'000'000, static_cast<char>('a' + key)) + R"("})";
    };
    auto tick = store.tick();
    std::vector<Future<Item>> creates;
    for (const int key : {0, 1, 2, 3, 4, 5, 5}) {
        creates.push_back(todos.create(large(key)));
    }
    tick.end();
    CHECK(tally(creates) == "6 ok, 1 conflict");
    CHECK(monitor.commands() == "find todos, insert todos, insert todos");

    const auto found = todos.find_many(Query().where_in("id", {"k0", "k3", "k5"})).get();
    REQUIRE(found.size() == 3);
    CHECK((found[2].text() == large(5)));
    CHECK(monitor.commands() == "find todos, getMore todos");
}

TEST_CASE_FIXTURE(Site, "upserts whose keys would not fit in one reply get their true outcomes") {
    auto settings = config();
    settings.batching->max_size = 100'000;
    settings.batching->max_bytes = std::size_t{1} << 30U;
    const auto large = Store::open(settings);
    const auto records = large.collection("todos");
    auto tick = large.tick();
    std::vector<Future<Item>> upserts;
    upserts.reserve(17'500);
    for (int index = 0; index < 17'500; ++index) {
        upserts.push_back(records.upsert(item(std::to_string(index) + std::string(1000, 'k')),
                                         {.timeout = std::chrono::minutes(2)}));
    }
    tick.end();
    CHECK(tally(upserts) == "17500 ok");
    CHECK(db.count("todos") == 17'500);
}

TEST_CASE_FIXTURE(Site, "a cursor that no page has given is refused") {
    for (const auto* cursor : {"x", "AAAA", "BQAAAAA="}) {
        CHECK(outcome(todos.find_page(cursor)) == "bad_request");
    }
}

TEST_CASE_FIXTURE(Site, "the format is stamped by the first write, and a newer one is refused") {
    todos.find_first("a").get();
    CHECK(db.dump("_sheaf.format") == "[]");
    todos.create(item("a")).get();
    CHECK(db.dump("_sheaf.format") == R"([{"_id":"format","version":{"$numberInt":"1"}}])");

    db.run(R"({"update":"_sheaf.format","updates":[{"q":{},"u":{"$set":{"version":2}}}]})");
    const auto older = Store::open(config());
    const auto write = older.collection("todos").create(item("b"));
    CHECK(outcome(write) == "unsupported");
    CHECK_CONTAINS(message(write), "format 2");
    CHECK(outcome(older.dict("dict").size()) == "unsupported");
    CHECK(db.count("todos") == 1);
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test::mongo
