// A bulk's place among its thread's calls.
#include "bulk_rig.hpp"

#include <thread>

namespace sheaf::test {

using namespace std::chrono_literals;

struct OrderRig : BulkRig {
    OrderRig() { add_database(holding("bulk"), holding("end")); }
};

TEST_CASE_FIXTURE(OrderRig,
                  "a bulk comes after its thread's earlier calls, and before later ones") {
    config.cache.emplace();
    std::optional<Tick> tick;
    SUBCASE("queued") {
        rules().delay = 1h;
    }
    const auto todos = open_holding();
    SUBCASE("in a tick") {
        tick = store().tick();
    }
    todos.prime(item("cached"));
    todos.find_first("cached", {.fetch_policy = FetchPolicy::no_cache});
    const auto bulk = inserting("cached").execute();
    const auto later = todos.find_first("cached", {.batch = false});
    CHECK(sent() == "(find cached)");
    release();
    CHECK(sent() == "bulk(bulk_insert cached)");
    end_held(0);
    CHECK(bulk.ready());
    CHECK(sent() == "(find cached)");
    CHECK(show(later) == "waiting");
}

TEST_CASE_FIXTURE(OrderRig, "a small bulk holds up only its own keys, and queries") {
    const auto todos = open_serving();
    inserting("a").execute();
    inserting("b").execute();
    todos.find_first("c");
    todos.find_many(Query());
    CHECK(sent() == "bulk(bulk_insert a) bulk(bulk_insert b) (find c)");
    end_held(0);
    end_held(0);
    CHECK(sent() == "(query)");
}

TEST_CASE_FIXTURE(OrderRig,
                  "one with keyless inserts holds up its thread's calls on the collection") {
    const auto todos = open_serving();
    auto bulk = store().bulk();
    bulk.add(todos.write().insert("{}")).execute();
    CHECK(sent() == "bulk(bulk_insert)");
    todos.find_first("a");
    std::thread([&] { todos.find_first("b"); }).join();
    store().collection("notes").find_first("n");
    CHECK(sent() == "(find b, find notes/n)");
    end_held(0);
    CHECK(sent() == "(find a)");
}

TEST_CASE_FIXTURE(OrderRig, "one with keyless inserts waits for its own thread's finds alone") {
    const auto todos = open_holding();
    std::thread([&] { todos.find_first("theirs", {.batch = false}); }).join();
    CHECK(sent() == "(find theirs)");
    SUBCASE("one that it sent") {
        todos.find_first("a");
    }
    SUBCASE("one that shares another thread's") {
        std::thread([&] { todos.find_first("a"); }).join();
        todos.find_first("a");
    }
    store().bulk().add(todos.write().insert("{}")).execute();
    CHECK(sent() == "(find a)");
    end_held(1);
    CHECK(sent() == "bulk(bulk_insert)");
}

TEST_CASE_FIXTURE(OrderRig, "a bulk's writes do not count against limits.pending") {
    config.limits.pending = 4;
    const auto todos = open_serving();
    auto bulk = store().bulk();
    for (const auto* key : {"a", "b", "c", "d", "e", "f"}) {
        bulk.add(todos.write().insert(item(key)));
    }
    bulk.execute();
    CHECK(sent().starts_with("bulk("));
    todos.find_first("z");
    CHECK(sent() == "(find z)");
}

TEST_CASE_FIXTURE(OrderRig, "among linked records it keeps its place across collections") {
    config.plugins.back().linked = true;
    const auto todos = open_holding();
    const auto notes = store().collection("notes");
    store().collection("parents").remove("p");
    auto bulk = inserting("a");
    bulk.add(notes.write().insert(item("n")));
    bulk.execute();
    store().collection("parents").find_first("q");
    CHECK(sent() == "(remove parents/p)");
    release();
    CHECK(sent() == "bulk(bulk_insert a, bulk_insert notes/n)");
    end_held(0);
    CHECK(sent() == "(find parents/q)");
}

TEST_CASE_FIXTURE(OrderRig,
                  "a bulk that gives up while it waits writes nothing, and lets others go") {
    const auto todos = open_holding();
    todos.find_first("a");
    CHECK(sent() == "(find a)");
    const auto bulk = inserting("a").execute({.timeout = 5ms});
    todos.find_first("a");
    CHECK(sent().empty());
    CHECK(sent_after(5ms) == "(find a)");
    REQUIRE(bulk.ready());
    CHECK(bulk.get().errors.at(0).error.code() == ErrorCode::timeout);
}

TEST_CASE_FIXTURE(BulkRig, "a bulk of plain writes does not wait for the calls that wait for it") {
    const auto todos = open_serving();
    const auto bulk = inserting("a").execute({.atomic = false});
    const auto found = todos.find_first("a");
    CHECK(answer(found) == item("a"));
    CHECK(bulk.ready());
}

TEST_CASE_FIXTURE(OrderRig, "while its session is open, a thread's reads pass its blocked writes") {
    config.plugins.back().linked = true;
    const auto todos = open_holding();
    const auto session = store().session();
    inserting(session.bulk(), "a").execute();
    end_held(0);
    sent();
    todos.create(item("blocked"));
    CHECK(sent() == "(create blocked)");
    todos.find_first("b");
    inserting(session.bulk(), "c").execute();
    CHECK(sent() == "bulk(bulk_insert c) (find b)");
    end_held(1);
    release(1);
    session.commit();
    end_held(1);
    sent();

    todos.create(item("d"));
    todos.find_first("e");
    CHECK(sent() == "(create d)");
}

}  // namespace sheaf::test
