// What docs/mongo.md says of sharding.
#include "shards.hpp"
#include "traffic.hpp"

#include <algorithm>
#include <array>

namespace sheaf::test::mongo {
namespace {

using namespace std::chrono_literals;

TEST_SUITE_BEGIN("mongo sharding");

struct Sharded : Site {
    Sharded() {
        shard(db, "todos");
        shard(db, "notes");
    }

    Bulk with_inserts(Bulk bulk, const std::string& prefix, int count) const {
        for (int index = 0; index < count; ++index) {
            bulk.add(todos.write().insert(item(prefix + std::to_string(index), 0)));
        }
        return bulk;
    }
};

TEST_CASE_FIXTURE(Sharded, "a tick over two shards is one command, with an outcome for each call") {
    warm_up();
    todos.create(item("k500")).get();
    monitor.commands();
    CHECK(tally(create_in_a_tick(store, "k", 1000)) == "500 ok, 1 conflict, 499 ok");
    CHECK(monitor.commands() == "insert todos");
    CHECK(shards_in_use(db, "todos") == 2);
}

TEST_CASE_FIXTURE(Sharded, "a bulk over two shards is whole or absent") {
    todos.create(item("k15")).get();
    CHECK(summary(with_inserts(store.bulk(), "k", 20).execute()) == "failed 0/0/0/0 conflict@15");
    CHECK(db.count("todos") == 1);
    todos.remove("k15").get();
    CHECK(summary(with_inserts(store.bulk(), "k", 20).execute()) == "ok committed 20/0/0/0");
    CHECK(shards_in_use(db, "todos") == 2);
}

TEST_CASE_FIXTURE(Sharded, "a find right after a bulk over two shards sees all of it") {
    for (int round = 0; round < 200; ++round) {
        const auto prefix = std::to_string(round) + "-";
        REQUIRE(with_inserts(store.bulk(), prefix, 8).execute().get().ok);
        REQUIRE(todos.find_many(Query()).get().size() == (round + 1) * 8);
    }
}

TEST_CASE_FIXTURE(Sharded, "a bulk over two shards can write to a new collection") {
    auto bulk = with_inserts(store.bulk(), "k", 20);
    bulk.add(store.collection("invoices").write().insert("{}"));
    CHECK(summary(bulk.execute()) == "ok committed 21/0/0/0");
}

TEST_CASE_FIXTURE(Sharded, "a later bulk of a session cannot, and the commit says so for certain") {
    const auto session = store.session();
    REQUIRE(summary(with_inserts(session.bulk(), "k", 20).execute()) == "ok 20/0/0/0");
    session.bulk().add(store.collection("invoices").write().insert("{}")).execute().wait();
    const auto end = session.commit().get();
    REQUIRE(summary(end) == "failed 0/0/0/0 unsupported");
    CHECK_CONTAINS(end.errors[0].error.what(), "Cannot create new collections");
    CHECK(db.count("todos") == 0);
}

TEST_CASE_FIXTURE(Sharded, "many writes reach each shard in one command, not in one for each run") {
    constexpr int count = 400;
    shard(db, "dict");
    warm_up();
    const auto dict = store.dict("dict");
    const auto before = Shards(db).commands("insert") + Shards(db).commands("update");

    CHECK(summary(with_inserts(store.bulk(), "k", count).execute()) == "ok committed 400/0/0/0");
    auto batch = dict.batched();
    std::vector<Future<void>> sets;
    auto tick = store.tick();
    for (int index = 0; index < count; ++index) {
        batch.set("batched" + std::to_string(index), "1");
        sets.push_back(dict.set("single" + std::to_string(index), "1"));
    }
    tick.end();
    CHECK(outcome(batch.commit()) == "ok");
    CHECK(std::ranges::all_of(sets, [](const auto& set) { return outcome(set) == "ok"; }));
    CHECK(db.count("dict") == 2 * count);

    // Six, and a few of the cluster's own. In order, there would be about 600.
    CHECK(Shards(db).commands("insert") + Shards(db).commands("update") - before < 60);
}

TEST_CASE_FIXTURE(Sharded, "of many entries that would fail, on both shards, the first is named") {
    REQUIRE(with_inserts(store.bulk(), "k", 100).execute().get().ok);
    for (int first = 0; first < 8; ++first) {
        const auto fill = [&](Bulk bulk) {
            bulk = with_inserts(std::move(bulk), "new", 3);
            for (int index = first; index < 100; ++index) {
                bulk.add(todos.write().insert(item("k" + std::to_string(index))));
            }
            return summary(bulk.execute());
        };
        CHECK(fill(store.bulk()) == "failed 0/0/0/0 conflict@3");
        const auto session = store.session();
        REQUIRE(with_inserts(session.bulk(), "opening", 1).execute().get().ok);
        CHECK(fill(session.bulk()) == "failed 0/0/0/0 conflict@3");
    }
}

/// A fail point that has the router take the shard for unreachable.
std::string unreachable_for(const std::string& command, const std::string& name_space) {
    return R"({"configureFailPoint":"failCommand","mode":"alwaysOn","data":{"errorCode":9001,
               "failInternalCommands":true,"failCommands":[)" +
           quote(command) + R"(],"namespace":)" + quote(name_space) + "}}";
}

constexpr const char* reachable = R"({"configureFailPoint":"failCommand","mode":"off"})";

TEST_CASE_FIXTURE(Site, "when the router loses a shard, all that went to it is in doubt") {
    const auto list = store.list("list");
    list.push("0").get();
    const Shards shards(db);
    shards.tell(unreachable_for("insert", db.name() + ".list"));
    auto tick = store.tick();
    const std::array pushes{list.push("1"), list.push("2"), list.push("3")};
    tick.end();
    for (const auto& push : pushes) {
        CHECK(outcome(push) == "outcome_unknown");
    }
    shards.tell(reachable);
    CHECK(outcome(list.push("4")) == "ok");
}

TEST_CASE_FIXTURE(Site, "and what went to the other shard is not") {
    shard(db, "dict");
    const auto dict = store.dict("dict");
    const Shards shards(db);
    shards.tell_one(unreachable_for("update", db.name() + ".dict"));
    std::vector<Future<void>> sets;
    auto tick = store.tick();
    for (int index = 0; index < 20; ++index) {
        sets.push_back(dict.set(std::to_string(index), "1"));
    }
    tick.end();
    std::set<std::string> outcomes;
    for (std::size_t index = 0; index < sets.size(); ++index) {
        const auto told = outcome(sets[index]);
        CHECK(dict.get(std::to_string(index)).get().has_value() == (told == "ok"));
        outcomes.insert(told);
    }
    shards.tell(reachable);
    CHECK(outcomes == std::set<std::string>{"ok", "outcome_unknown"});
}

TEST_CASE_FIXTURE(Site, "no write is lost, doubled or refused while chunks move") {
    for (const std::string collection : {"todos", "notes"}) {
        shard(db, collection, R"({"_id":1})");
        run_command(db.uri(), "admin",
                    R"({"split":)" + quote(db.name() + "." + collection) +
                        R"(,"middle":{"_id":"writer2"}})");
    }
    Traffic traffic(store);
    for (const auto* to : {"left", "right", "left"}) {
        traffic.await_rounds(10);
        move_last_chunk(db, "todos", to);
        move_last_chunk(db, "notes", to);
    }
    traffic.await_rounds(10);
    for (const auto& told : traffic.check()) {
        CHECK(told == "ok");
    }
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test::mongo
