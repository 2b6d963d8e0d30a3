// Time-outs, cancellation and the limit on pending operations.
#include <support/rig.hpp>

namespace sheaf::test {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(Rig, "a read that gets no answer fails as timeout after 30 s") {
    const auto found = open_holding().find_first("a");
    loop.advance(30s - 1ms);
    CHECK(show(found) == "waiting");
    loop.advance(1ms);
    CHECK(show(found) == "timeout");
    CHECK(message(found) == R"(find "a" in "todos" (plugin "host:batch"): no answer in time)");

    CHECK(held.at(0)[0].key() == "a");
    CHECK_FALSE(held.at(0)[0].set_result(item("a")));
    release();
    CHECK(show(found) == "timeout");
    CHECK(store().stats().pending == 0);
}

TEST_CASE_FIXTURE(Rig, "a write that times out is unknown, not sent again, and not overtaken") {
    config.timeout = 10ms;
    const auto todos = open_holding();
    const auto write = todos.upsert(item("a", 1));
    CHECK(sent_after(10ms) == "(upsert a)");
    CHECK(show(write) == "outcome_unknown");

    const auto impatient = todos.upsert(item("a", 2));
    const auto patient = todos.upsert(item("a", 3), {.timeout = 1h});
    CHECK(sent_after(1s).empty());
    CHECK(show(impatient) == "timeout");
    release();
    CHECK(sent() == "(upsert a)");
    release();
    CHECK(show(patient) == item("a", 3));
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(Rig, "the store's time-out counts from the sending, and a call's from the call") {
    config.timeout = 10ms;
    rules().delay = 50ms;
    const auto todos = open_serving();
    const auto plain = todos.create(item("a"));
    const auto hasty = todos.create(item("b"), {.timeout = 20ms});
    CHECK(sent_after(50ms) == "(create a)");
    CHECK(show(plain) == item("a"));
    CHECK(show(hasty) == "timeout");
    CHECK(show(todos.find_first("a", {.timeout = 0ms})) == "bad_request");
}

TEST_CASE_FIXTURE(Rig, "a wait behind other operations does not use up the store's time-out") {
    config.timeout = 10ms;
    std::array keys{"a", "a", "a", "a"};
    SUBCASE("behind max_in_flight") {
        rules().max_in_flight = 1;
        rules().max_size = 1;
        keys = {"a", "b", "c", "d"};
    }
    SUBCASE("behind writes to its key") {}
    const auto todos = open_holding();
    std::vector<Future<Item>> writes;
    writes.reserve(keys.size());
    for (const auto* key : keys) {
        writes.push_back(todos.upsert(item(key)));
    }
    for (std::size_t index = 0; index < 3; ++index) {
        loop.advance(9ms);
        release();
        CHECK(show(writes[index]) == item(keys.at(index)));
    }
    loop.advance(10ms);
    CHECK(show(writes.back()) == "outcome_unknown");
}

TEST_CASE_FIXTURE(Rig, "callers who share a find each have their own time") {
    const auto todos = open_holding();
    const auto hasty = todos.find_first("a", {.timeout = 5ms});
    const auto patient = todos.find_first("a", {.timeout = 50ms});
    loop.advance(5ms);
    CHECK(show(hasty) == "timeout");
    CHECK(held.at(0).time_left() == 45ms);
    release();
    CHECK(show(patient) == "nothing");
}

TEST_CASE_FIXTURE(Rig, "a result that is set in time counts, though the call never finishes") {
    const auto write = open_holding().create(item("a"));
    loop.run();
    memory.serve(held.at(0));
    loop.advance(30s);
    CHECK(show(write) == item("a"));
}

TEST_CASE_FIXTURE(Rig, "cancelling one of two callers of a find ends only that one") {
    const auto todos = open_holding();
    const std::array callers{todos.find_first("a"), todos.find_first("a")};
    std::size_t which = 0;
    SUBCASE("the first, at once") {}
    SUBCASE("the first, in flight") {
        loop.run();
    }
    SUBCASE("the second, in flight") {
        loop.run();
        which = 1;
    }
    callers.at(which).cancel();
    CHECK(answer(callers.at(which)) == "cancelled");
    CHECK(sent() == "(find a)");
    release();
    CHECK(show(callers.at(1 - which)) == "nothing");
}

TEST_CASE_FIXTURE(Rig, "a cancelled write that is queued is never sent") {
    rules().delay = 10ms;
    const auto todos = open_serving();
    const auto write = todos.create(item("a"));
    const auto found = todos.find_first("a");
    loop.run();
    write.cancel();
    CHECK(answer(write) == "cancelled");
    CHECK(sent_after(10ms) == "(find a)");
    CHECK(show(found) == "nothing");
    found.cancel();
    CHECK(answer(found) == "nothing");
}

TEST_CASE_FIXTURE(Rig, "a cancelled write that a plugin holds has an unknown outcome") {
    const auto write = open_holding().create(item("a"));
    loop.run();
    write.cancel();
    CHECK(answer(write) == "outcome_unknown");
}

TEST_CASE_FIXTURE(Rig, "a stalled backend gives overloaded, also after its callers have left") {
    config.limits.pending = 3;
    const auto todos = open_holding();
    for (const auto* key : {"a", "b", "c"}) {
        todos.find_first(key);
    }
    const auto refused = todos.find_first("d");
    CHECK(show(refused) == "overloaded");
    CHECK_CONTAINS(message(refused), "limits.pending, which is 3");
    loop.advance(1min);
    {
        const auto tick = store().tick();
        CHECK(show(todos.find_first("d")) == "overloaded");
    }
    release();
    const auto accepted = todos.find_first("d");
    release();
    CHECK(show(accepted) == "nothing");
}

}  // namespace sheaf::test
