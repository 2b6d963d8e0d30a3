// How many commands a batch takes, as the driver's command monitoring counts them.
#include "frame/database.hpp"

#include <algorithm>

namespace sheaf::test::mongo {
namespace {

TEST_SUITE_BEGIN("mongo commands");

TEST_CASE_FIXTURE(Site, "1,000 creates are one insert, and 1,000 finds are one find") {
    warm_up();
    CHECK(tally(create_in_a_tick(store, "k", 1000)) == "1000 ok");
    CHECK(monitor.commands() == "insert todos");
    CHECK(db.count("todos") == 1000);

    auto tick = store.tick();
    std::vector<Future<std::optional<Item>>> finds;
    finds.reserve(1000);
    for (int index = 0; index < 1000; ++index) {
        finds.push_back(todos.find_first("k" + std::to_string(1100 - index)));
    }
    tick.end();
    for (int number = 1100; const auto& find : finds) {
        REQUIRE(answer(find) ==
                (number < 1000 ? item("k" + std::to_string(number), number) : "nothing"));
        --number;
    }
    CHECK(monitor.commands() == "find todos");
}

TEST_CASE_FIXTURE(Site, "creates with integer keys add one look for the same keys as strings") {
    warm_up();
    std::vector<std::string> items;
    items.reserve(100);
    for (int key = 0; key < 100; ++key) {
        items.push_back(R"({"id":)" + std::to_string(key) + "}");
    }
    CHECK(std::ranges::all_of(todos.create_many(items).get(), &Result<Item>::ok));
    CHECK(monitor.commands() == "find todos, insert todos");

    notes.create(item("42")).get();
    const auto results = notes.create_many(items).get();
    CHECK(std::ranges::count_if(results, &Result<Item>::ok) == 99);
    CHECK(show(results[42]) == "conflict");
}

TEST_CASE_FIXTURE(Site, "finds are one query for each collection and each find_all_by field") {
    warm_up();
    notes.create_many({item("a", 1), item("b", 2), item("c", 1)}).get();
    monitor.commands();
    auto tick = store.tick();
    todos.find_first("a");
    const auto ones = notes.find_all_by("n", 1);
    const auto note = notes.find_first("a");
    todos.find_first(7);
    const auto twos = notes.find_all_by("n", 2);
    tick.end();
    CHECK(answer(note) == item("a", 1));
    CHECK(answer(ones) == item("a", 1) + " " + item("c", 1));
    CHECK(answer(twos) == item("b", 2));
    CHECK(monitor.commands() == "find todos, find notes, find notes");
}

TEST_CASE_FIXTURE(Site, "interleaved writes take one command for each kind") {
    warm_up();
    REQUIRE(tally(create_in_a_tick(store, "old", 40)) == "40 ok");
    monitor.commands();
    auto tick = store.tick();
    std::vector<Future<Item>> writes;
    for (int index = 0; index < 20; ++index) {
        const auto number = std::to_string(index);
        todos.remove("old" + std::to_string(20 + index));
        writes.push_back(todos.update("old" + number, R"({"n":-1})"));
        writes.push_back(todos.create(item("new" + number)));
        writes.push_back(todos.upsert(item("any" + number)));
    }
    tick.end();
    CHECK(tally(writes) == "60 ok");
    CHECK(monitor.commands() == "find todos, insert todos, update todos, delete todos");
    CHECK(db.count("todos") == 60);
}

TEST_CASE_FIXTURE(Site, "writes to one key take further commands only as their order demands") {
    warm_up();
    auto tick = store.tick();
    for (const auto* key : {"a", "b", "c"}) {
        todos.create(item(key, 1));
        todos.remove(key);
        todos.create(item(key, 2));
    }
    const auto last = todos.find_first("c");
    tick.end();
    CHECK(answer(last) == item("c", 2));
    CHECK(monitor.commands() == "find todos, insert todos, delete todos, insert todos");
}

TEST_CASE_FIXTURE(Site, "a bulk is one transaction with a command for each collection") {
    warm_up();
    auto bulk = store.bulk();
    for (int index = 0; index < 100; ++index) {
        bulk.add(todos.write().insert("{}")).add(notes.write().insert("{}"));
    }
    CHECK(summary(bulk.execute()) == "ok committed 200/0/0/0");
    CHECK(monitor.commands() == "insert todos, insert notes, commitTransaction");
}

TEST_CASE_FIXTURE(Site, "a bulk's unique numbers are one $inc") {
    const auto invoices = store.collection("invoices");
    store.bulk().add(invoices.write().insert("{}")).execute().get();
    monitor.commands();
    auto bulk = store.bulk();
    for (int index = 0; index < 100; ++index) {
        bulk.add(invoices.write().insert("{}"));
    }
    CHECK(bulk.execute().get().keys.at(99).key.text() == "INV-000101");
    CHECK(monitor.commands() ==
          "findAndModify _sheaf.counters, insert invoices, commitTransaction");
    CHECK(db.dump("_sheaf.counters") == R"([{"_id":"invoices","last":{"$numberLong":"101"}}])");
}

TEST_CASE_FIXTURE(Site, "a tick of single calls on a structure shares its commands") {
    warm_up();
    const auto dict = store.dict("dict");
    const auto list = store.list("list");
    const auto log = store.log("log");
    const auto in_a_tick = [&](auto call) {
        auto tick = store.tick();
        for (int index = 1; index < 50; ++index) {
            call(std::to_string(index));
        }
        call("50").get();
        return monitor.commands();
    };
    using Text = const std::string&;
    CHECK(in_a_tick([&](Text key) { return dict.set(key, key); }) == "update dict");
    CHECK(in_a_tick([&](Text key) { return dict.get(key); }) == "find dict");
    CHECK(in_a_tick([&](Text value) { return list.push(value); }) == "find list, insert list");
    CHECK(in_a_tick([&](Text value) { return log.log(value); }) == "find log, insert log");
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test::mongo
