// When a queue flushes, on a hand-stepped clock.
#include <support/rig.hpp>

namespace sheaf::test {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(Rig, "without batching each call leaves alone") {
    config.batching.reset();
    const auto todos = open_serving();
    const auto tick = store().tick();
    todos.find_first("a");
    todos.find_first("a");
    todos.create(item("b"));
    CHECK(sent() == "(find a) (find a) (create b)");
}

TEST_CASE_FIXTURE(Rig, "calls of one tick leave together, in submission order") {
    const auto todos = open_serving();
    todos.find_first("b");
    store().collection("notes").create(item("n"));
    todos.remove("a");
    CHECK(sent() == "(find b, create notes/n, remove a)");
    todos.find_first("c");
    CHECK(sent() == "(find c)");
}

TEST_CASE_FIXTURE(Rig, "a Tick holds its thread's calls until it ends") {
    const auto todos = open_serving();
    auto outer = store().tick();
    todos.find_first("a");
    store().tick().end();
    CHECK(sent().empty());
    todos.find_first("b");
    outer.end();
    CHECK(sent() == "(find a, find b)");
}

TEST_CASE_FIXTURE(Rig, "a full batch leaves a Tick early, and the rest stays together") {
    rules().max_size = 3;
    const auto todos = open_serving();
    auto tick = store().tick();
    for (const auto* key : {"a", "a", "b", "c", "d"}) {
        todos.find_first(key);
        loop.run();
    }
    todos.find_first("e");
    CHECK(sent() == "(find a, find b, find c)");
    tick.end();
    CHECK(sent() == "(find d, find e)");
}

TEST_CASE_FIXTURE(Rig, "a delay counts from the first operation") {
    rules().delay = 10ms;
    const auto todos = open_serving();
    todos.find_first("a");
    CHECK(sent_after(6ms).empty());
    todos.find_first("b");
    CHECK(sent_after(3ms).empty());
    CHECK(sent_after(1ms) == "(find a, find b)");
    todos.find_first("c");
    CHECK(sent_after(9ms).empty());
    CHECK(sent_after(1ms) == "(find c)");
}

TEST_CASE_FIXTURE(Rig, "with max_wait the delay restarts, up to that cap") {
    rules().delay = 10ms;
    rules().max_wait = 25ms;
    const auto todos = open_serving();
    todos.find_first("a");
    CHECK(sent_after(8ms).empty());
    todos.find_first("b");
    CHECK(sent_after(9ms).empty());
    SUBCASE("a quiet spell ends it") {
        CHECK(sent_after(1ms) == "(find a, find b)");
        CHECK(store().stats().flushes.at(FlushReason::delay) == 1);
    }
    SUBCASE("the cap ends it") {
        todos.find_first("c");
        CHECK(sent_after(7ms).empty());
        CHECK(sent_after(1ms) == "(find a, find b, find c)");
        CHECK(store().stats().flushes.at(FlushReason::max_wait) == 1);
    }
}

TEST_CASE_FIXTURE(Rig, "max_wait means nothing without a delay") {
    rules().max_wait = 1h;
    open_serving().find_first("a");
    CHECK(sent() == "(find a)");
}

TEST_CASE_FIXTURE(Rig, "max_size flushes at once, and the rest waits out a new delay") {
    rules().delay = 10ms;
    rules().max_size = 2;
    const auto todos = open_serving();
    for (const auto* key : {"a", "b", "c", "d", "e"}) {
        todos.find_first(key);
    }
    CHECK(sent() == "(find a, find b) (find c, find d)");
    CHECK(sent_after(10ms) == "(find e)");
}

TEST_CASE_FIXTURE(Rig, "max_bytes bounds a batch, and an item above it fails alone") {
    rules().max_bytes = 2 * item("a").size() + 1;
    const auto todos = open_serving();
    todos.create(item("a"));
    const auto huge = todos.create(item("a-key-that-is-too-long"));
    todos.create(item("b"));
    todos.create(item("c"));
    CHECK(sent() == "(create a, create b) (create c)");
    CHECK(show(huge) == "too_large");
    CHECK_CONTAINS(message(huge), "batching.max_bytes is 21");
}

TEST_CASE_FIXTURE(Rig, "max_bytes counts keys and params, and both caps hold for *_many calls") {
    rules().max_bytes = 1000;
    rules().max_size = 5;
    std::vector<std::size_t> sizes;
    config.on(Hook::batch, [&](plugin::Call& call) {
        sizes.push_back(call.size());
        memory.serve(call);
    });
    const auto todos = open();
    const auto text = [](char letter, std::size_t size = 400) { return std::string(size, letter); };
    std::vector<std::size_t> expected{2, 1};
    SUBCASE("keys") {
        for (const char letter : {'a', 'b', 'c'}) {
            todos.update(text(letter), "{}");
        }
    }
    SUBCASE("params") {
        for (const auto* key : {"a", "b", "c"}) {
            todos.find_first(key, {.params = item(text('p'))});
        }
    }
    SUBCASE("the items of create_many") {
        todos.create_many({item(text('a')), item(text('b')), item(text('c'))});
    }
    SUBCASE("their number") {
        todos.create_many(std::vector<std::string>(12, "{}"));
        expected = {5, 5, 2};
    }
    SUBCASE("a find above the cap goes alone") {
        todos.find_first("a");
        todos.find_first("b", {.params = item(text('p', 2000))});
        todos.find_first("c");
        expected = {1, 1, 1};
    }
    loop.run();
    CHECK(sizes == expected);
}

TEST_CASE_FIXTURE(Rig, "behind max_in_flight, operations gather and leave together") {
    rules().max_in_flight = 1;
    const auto todos = open_holding();
    todos.find_first("a");
    CHECK(sent() == "(find a)");
    todos.find_first("b");
    CHECK(sent().empty());
    todos.find_first("c");
    todos.find_first("x", {.group = "other"});
    CHECK(sent() == "@other(find x)");
    release();
    CHECK(sent() == "(find b, find c)");
}

TEST_CASE_FIXTURE(Rig, "fetch: false sends finds alone, and mutations: false writes") {
    const auto calls = [this] {
        const auto todos = open_serving();
        todos.find_first("a");
        todos.find_first("b");
        todos.create(item("c"));
        todos.create(item("d"));
        return sent();
    };
    SUBCASE("fetch") {
        rules().fetch = false;
        CHECK(calls() == "(find a) (find b) (create c, create d)");
    }
    SUBCASE("mutations") {
        rules().mutations = false;
        CHECK(calls() == "(create c) (create d) (find a, find b)");
    }
}

TEST_CASE_FIXTURE(Rig, "batch: false and queries do not wait for the queue") {
    rules().delay = 1h;
    const auto todos = open_serving();
    todos.find_first("a");
    todos.find_first("b", {.batch = false});
    todos.find_many(Query());
    CHECK(sent() == "(find b) (query)");
}

TEST_CASE_FIXTURE(Rig, "each group has its own queue and rules, and inherits the rest") {
    rules().max_size = 2;
    rules().groups["slow"].delay = 50ms;
    const auto todos = open_serving();
    todos.find_first("a", {.group = "slow"});
    todos.find_first("a", {.group = "tenant"});
    todos.find_first("a");
    todos.find_first("b", {.group = "default"});
    CHECK(sent() == "(find a, find b) @tenant(find a)");
    CHECK(sent_after(49ms).empty());
    todos.find_first("b", {.group = "slow"});
    CHECK(sent() == "@slow(find a, find b)");
}

TEST_CASE_FIXTURE(Rig, "flush sends every group, and what an open Tick holds") {
    rules().delay = 1h;
    const auto todos = open_serving();
    todos.find_first("a", {.group = "one"});
    const auto tick = store().tick();
    todos.find_first("b", {.group = "one"});
    store().flush();
    CHECK(sent() == "@one(find a, find b)");
}

TEST_CASE_FIXTURE(Rig, "close flushes without waiting out a timer, and refuses later calls") {
    rules().delay = 60s;
    const auto todos = open_serving();
    todos.create(item("a"));
    todos.create(item("b"));
    const auto last = todos.create(item("c"));
    store().close();
    CHECK(show(last) == item("c"));
    CHECK(sent() == "(create a, create b, create c)");
    CHECK(show(todos.find_first("a")) == "closed");
    CHECK(thrown([this] { store().close(); }) == "ok");
}

TEST_CASE_FIXTURE(Rig, "async_close waits for results that are still out") {
    const auto todos = open_holding();
    const auto write = todos.create(item("a"));
    const auto closed = store().async_close();
    CHECK(answer(closed) == "waiting");
    CHECK(show(todos.find_first("a")) == "closed");
    release();
    CHECK(show(write) == item("a"));
    CHECK(show(closed) == "ok");
}

}  // namespace sheaf::test
