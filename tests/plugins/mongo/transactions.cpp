// Bulks and structures, where MongoDB has rules of its own.
#include "frame/database.hpp"

#include <algorithm>
#include <array>
#include <mutex>
#include <set>
#include <thread>

namespace sheaf::test::mongo {
namespace {

using namespace std::chrono_literals;

TEST_SUITE_BEGIN("mongo transactions");

TEST_CASE_FIXTURE(Site, "a duplicate key rolls back at once, names the entry, and is not retried") {
    warm_up();
    notes.create(item("taken")).get();
    monitor.commands();
    auto bulk = store.bulk();
    bulk.add(todos.write().insert(item("a")));
    bulk.add(notes.write().insert(item("b"))).add(notes.write().insert(item("taken")));
    const auto result = bulk.execute({.timeout = 1h}).get();
    REQUIRE(summary(result) == "failed 0/0/0/0 conflict@2");
    CHECK_CONTAINS(result.errors[0].error.what(), "taken");
    CHECK(monitor.commands() ==
          "insert todos, insert notes, abortTransaction, find todos, find notes");
    CHECK(db.count("todos") + db.count("notes") == 1);
}

TEST_CASE_FIXTURE(Site, "of two entries that would fail, the earlier is named") {
    notes.create(item("taken")).get();
    auto bulk = store.bulk();
    bulk.add(todos.write().insert(item("a"))).add(notes.write().insert(item("taken")));
    bulk.add(todos.write("missing").set("n", 1).as_update());
    CHECK(summary(bulk.execute()) == "failed 0/0/0/0 conflict@1");
}

TEST_CASE_FIXTURE(Site,
                  "so it is in a later bulk of a session, whose failure ends the transaction") {
    todos.create(item("a")).get();
    notes.create(item("a")).get();
    const auto session = store.session();
    REQUIRE(session.bulk().add(todos.write().insert(item("first"))).execute().get().ok);
    auto bulk = session.bulk();
    bulk.add(todos.write().insert(item("b")));
    bulk.add(notes.write().insert(item("a")));
    bulk.add(todos.write().insert(item("a")));
    CHECK(summary(bulk.execute()) == "failed 0/0/0/0 conflict@1");
}

TEST_CASE_FIXTURE(Site, "a bulk keeps its order across keys that share a unique index") {
    db.run(R"({"createIndexes":"todos","indexes":[{"key":{"n":1},"name":"n","unique":true}]})");
    todos.create(item("k0", 1)).get();
    auto bulk = store.bulk();
    for (int index = 0; index < 4; ++index) {
        bulk.add(todos.write("k" + std::to_string(index)).as_delete());
        bulk.add(todos.write().insert(item("k" + std::to_string(index + 1), 1)));
    }
    CHECK(summary(bulk.execute()) == "ok committed 4/0/4/0");
    CHECK(answer(todos.find_many(Query())) == item("k4", 1));
}

TEST_CASE_FIXTURE(Site, "concurrent increments are all counted, atomic or not") {
    todos.create(item("a", 0)).get();
    std::vector<Future<BulkResult>> bulks;
    bulks.reserve(16);
    for (int index = 0; index < 16; ++index) {
        bulks.push_back(store.bulk()
                            .add(todos.write("a").inc("n", 1).as_update())
                            .execute({.atomic = index % 2 == 0}));
    }
    for (const auto& bulk : bulks) {
        CHECK(summary(bulk) == "ok committed 0/1/0/0");
    }
    CHECK(answer(todos.find_first("a")) == item("a", 16));
}

TEST_CASE_FIXTURE(Site, "a bulk sees the write before it, also with w=1 beside other writers") {
    const auto uri = db.uri() + (db.uri().find('?') == std::string::npos ? "?w=1" : "&w=1");
    // MongoDB needs many rounds to show it, and SecantusDB would take long over them.
    const int rounds = setting("SHEAF_TEST_MONGO_SERVER") == "mongod" ? 200 : 20;
    std::mutex mutex;
    std::string surprises;
    std::vector<std::jthread> writers;
    for (int writer = 0; writer < 8; ++writer) {
        writers.emplace_back([&, writer] {
            const auto own = Store::open(Config{.plugins = {plugin_for(uri, db.name())}});
            const auto records = own.collection("todos");
            for (int round = 0; round < rounds; ++round) {
                const auto key = std::to_string(writer) + "-" + std::to_string(round);
                records.create(item(key, 0)).wait();
                const auto change = records.write(key).inc("n", 1).as_update();
                const auto told = summary(own.bulk().add(change).execute());
                if (told != "ok committed 0/1/0/0") {
                    const std::scoped_lock lock(mutex);
                    surprises.append(key).append(": ").append(told).append("\n");
                }
            }
        });
    }
    writers.clear();
    CHECK(surprises == "");
}

TEST_CASE_FIXTURE(Site, "a bulk stops retrying against a lock when its time is up") {
    todos.create(item("a", 0)).get();
    const auto add = [&](Bulk bulk, const BulkOptions& options) {
        return summary(bulk.add(todos.write("a").inc("n", 1).as_update()).execute(options));
    };
    const auto session = store.session();
    REQUIRE(add(session.bulk(), {}) == "ok 0/1/0/0");
    CHECK(add(store.bulk(), {.timeout = 500ms}).starts_with("failed 0/0/0/0"));
    CHECK(summary(session.commit()) == "ok committed 0/1/0/0");
    store.close();
    CHECK(db.dump("todos") == R"([{"_id":"a","n":{"$numberInt":"1"}}])");
}

TEST_CASE_FIXTURE(Site, "a session commits while every worker waits for its locks") {
    todos.create(item("a", 0)).get();
    const auto narrow = Store::open(config(R"(,"workers":1)"));
    const auto records = narrow.collection("todos");
    const auto session = narrow.session();
    REQUIRE(session.bulk().add(records.write("a").inc("n", 1).as_update()).execute().get().ok);
    const auto waiting = narrow.bulk().add(records.write("a").inc("n", 10).as_update()).execute();
    CHECK_FALSE(waiting.wait_for(50ms));
    CHECK(summary(session.commit()) == "ok committed 0/1/0/0");
    CHECK(summary(waiting) == "ok committed 0/1/0/0");
    CHECK(answer(todos.find_first("a")) == item("a", 11));
}

TEST_CASE_FIXTURE(Site, "two stores add to one list and one log, and lose nothing") {
    const auto other = Store::open(config());
    const Timestamp time(1s);
    std::vector<Future<void>> writes;
    std::vector<Future<Timestamp>> times;
    for (int round = 0; round < 6; ++round) {
        for (const auto* one : {&std::as_const(store), &other}) {
            const auto value = std::to_string(writes.size());
            const auto list = one->list("list");
            writes.push_back(round % 2 == 0 ? list.push(value)
                                            : list.batched([&](auto& all) { all.push(value); }));
            times.push_back(one->log("log").log(value, time));
        }
    }
    std::set<Timestamp> distinct;
    for (std::size_t index = 0; index < writes.size(); ++index) {
        CHECK(message(writes[index]) == "ok");
        distinct.insert(times[index].get());
    }
    CHECK(distinct.size() == 12);
    CHECK(db.count("log") == 12);
    std::set<std::string> values;
    for (const auto& value : store.list("list").values()) {
        values.emplace(value.text());
    }
    CHECK(values.size() == 12);
}

TEST_CASE_FIXTURE(Site, "a list takes many inserts at one place") {
    const auto list = store.list("list");
    std::vector<std::string> model;
    for (int value = 0; value < 40; ++value) {
        const auto index = std::min<std::int64_t>(value < 20 ? 1 : value - 19, std::ssize(model));
        list.insert(index, std::to_string(value)).get();
        model.insert(model.begin() + index, std::to_string(value));
    }
    CHECK(std::ranges::equal(list.slice(0).get(), model, {}, &Value::text));
}

TEST_CASE_FIXTURE(Site, "a blob above 16 MiB lies in chunks, which go when it does") {
    const auto blobs = store.blobs("blobs");
    std::string bytes((std::size_t{17} << 20U) + 1, '\0');
    for (std::size_t at = 0; at < bytes.size(); at += 4093) {
        bytes[at] = static_cast<char>(at);
    }
    blobs.put("a", bytes).get();
    CHECK(db.count("_sheaf.chunks.blobs") == 18);
    CHECK((blobs.get("a").get().value().bytes == bytes));

    const auto smaller = bytes.substr(5, 300'000);
    auto batch = blobs.batched();
    batch.put("a", bytes.substr(0, 400'000));
    batch.put("a", smaller);
    batch.commit().get();
    CHECK(db.count("_sheaf.chunks.blobs") == 1);
    CHECK((blobs.get("a").get().value().bytes == smaller));
    CHECK(blobs.erase("a").get());
    store.close();
    CHECK(db.count("_sheaf.chunks.blobs") == 0);
}

TEST_CASE_FIXTURE(Site, "a blob that has lost a chunk is an error, and not shorter") {
    const auto blobs = store.blobs("blobs");
    blobs.put("a", std::string(1'500'000, 'x')).get();
    db.run(R"({"delete":"_sheaf.chunks.blobs","deletes":[{"q":{},"limit":1}]})");
    CHECK_CONTAINS(message(blobs.get("a")), "chunks are missing");
}

TEST_CASE_FIXTURE(Site, "a dict with expiring entries gets a TTL index") {
    store.dict("dict").set("a", "1", 1h).get();
    const auto indexes = db.run(R"({"listIndexes":"dict"})");
    CHECK_CONTAINS(indexes, R"("key":{"purge":)");
    CHECK_CONTAINS(indexes, "expireAfterSeconds");
    CHECK_CONTAINS(db.dump("dict"), R"("purge":{"$date")");
}

TEST_CASE_FIXTURE(Site, "a batch that the server refuses in part leaves nothing") {
    db.run(R"({"create":"dict","validator":{"value":{"$ne":"2"}}})");
    auto batch = store.dict("dict").batched();
    batch.set("a", "1");
    batch.set("b", "2");
    CHECK(outcome(batch.commit()) == "bad_request");
    CHECK(db.count("dict") == 0);
}

TEST_CASE_FIXTURE(Site, "of a tick of single sets, the one that the server refuses fails alone") {
    db.run(R"({"create":"dict","validator":{"value":{"$ne":"2"}}})");
    const auto dict = store.dict("dict");
    for (const std::string last : {"c", "a"}) {
        auto tick = store.tick();
        const std::array sets{dict.set("a", "1"), dict.set("b", "2"), dict.set(last, "3")};
        tick.end();
        CHECK(outcome(sets[0]) + " " + outcome(sets[1]) + " " + outcome(sets[2]) ==
              "ok bad_request ok");
        CHECK(dict.get(last).get().value().text() == "3");
        CHECK(db.count("dict") == 2);
    }
}

TEST_CASE_FIXTURE(Site, "a document's vector is stored, and each search says why it cannot run") {
    const auto documents = store.documents("documents");
    const std::vector<float> vector{1};
    documents.index(item("a"), vector).get();
    CHECK(db.dump("documents") ==
          R"([{"_id":"a","_sheaf_vector":{"$binary":{"base64":"AACAPw==","subType":"00"}}}])");
    CHECK_CONTAINS(message(documents.search("a")), "BM25");
    CHECK_CONTAINS(message(documents.search_fuzzy("a")), "trigram");
    CHECK_CONTAINS(message(documents.search_vector(vector)), "vector search");
}

TEST_CASE("a standalone server refuses what is atomic before any write, and names the remedy") {
    const OwnServer server({"--standalone"});
    Site site(server.uri(), server.uri());
    const auto invoices = site.store.collection("invoices");
    const auto fill = [&](Bulk bulk) {
        bulk.add(site.todos.write().insert(item("a"))).add(invoices.write().insert("{}"));
        return bulk;
    };
    const auto check_refusal = [](const Future<BulkResult>& future) {
        CHECK(outcome(future) == "unsupported");
        CHECK_CONTAINS(message(future), "--replSet");
        CHECK_CONTAINS(message(future), "atomic: false");
    };
    check_refusal(fill(site.store.bulk()).execute());
    check_refusal(site.store.bulk().add(site.todos.write().insert(item("a"))).execute());
    const auto session = site.store.session();
    check_refusal(fill(session.bulk()).execute());
    const auto list = site.store.list("list");
    CHECK(outcome(list.batched([](auto& batch) { batch.push("1"); })) == "unsupported");
    CHECK(site.monitor.commands() == "");

    CHECK(summary(fill(site.store.bulk()).execute({.atomic = false})) == "ok committed 2/0/0/0");
    CHECK(tally(create_in_a_tick(site.store, "k", 3)) == "3 ok");
    CHECK(outcome(list.push("1")) == "ok");
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test::mongo
