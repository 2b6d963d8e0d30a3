// The ways to wait, on a store with its own thread.
#include <support/rig.hpp>

#include <sheaf/when_all.hpp>

#include <coroutine>
#include <future>
#include <mutex>

namespace sheaf::test {
namespace {

using namespace std::chrono_literals;
using plugin::Call;

struct OwnThread {
    OwnThread() { memory.put("todos", "a", item("a")); }

    Collection open(plugin::HookTraits traits = {}) {
        config.on(Hook::batch, [this](Call& call) { memory.serve(call); }, traits);
        return store.emplace(Store::open(config)).collection("todos");
    }

    Memory memory;
    Config config{.batching = BatchingConfig{}};
    std::optional<Store> store;
};

/// The least that another coroutine library would have.
struct Detached {
    struct promise_type {
        Detached get_return_object() { return {}; }
        std::suspend_never initial_suspend() { return {}; }
        std::suspend_never final_suspend() noexcept { return {}; }
        void return_void() {}
        void unhandled_exception() { std::terminate(); }
    };
};

Detached find_then_create(const Collection* todos, std::promise<std::string>* done) {
    auto seen = text(co_await todos->find_first("a"));
    try {
        co_await todos->create(item("a"));
    } catch (const Error& error) {
        seen += to_string(error.code());
    }
    done->set_value(seen);
}

}  // namespace

TEST_CASE_FIXTURE(OwnThread, "get throws, try_get does not, and a const future gives it again") {
    const auto todos = open();
    const auto found = todos.find_first("a");
    CHECK(text(found.get()) == item("a"));
    CHECK(text(found.get()) == item("a"));
    const auto twice = todos.create(item("a"));
    CHECK_THROWS_AS(twice.get(), Error);
    CHECK(twice.try_get().error().code() == ErrorCode::conflict);
    CHECK_CONTAINS(thrown([] { Future<void>().get(); }), "bad_request: this future is empty");
}

TEST_CASE_FIXTURE(OwnThread, "the first wait ends the tick") {
    const auto todos = open();
    const auto tick = store->tick();
    const auto first = todos.find_first(0);
    for (int key = 1; key < 100; ++key) {
        todos.find_first(key);
    }
    first.wait();
    store->close();
    CHECK(store->stats().backend_calls == 1);
}

TEST_CASE_FIXTURE(OwnThread, "wait_for gives up, and the operation goes on") {
    config.batching->delay = 1h;
    const auto write = open().create(item("b"));
    CHECK_FALSE(write.wait_for(1ms));
    store->flush();
    CHECK(write.wait_for(std::chrono::nanoseconds::max()));
}

TEST_CASE_FIXTURE(OwnThread, "a dropped future still takes effect") {
    open().create(item("b"));
    store.reset();
    CHECK(memory.get("todos", "b") == item("b"));
}

TEST_CASE_FIXTURE(OwnThread, "futures, errors, ticks and collections outlive their store") {
    const auto todos = open();
    auto tick = store->tick();
    const auto found = todos.find_first("a");
    const auto failed = todos.create(item("a"));
    store.reset();
    tick.end();
    found.cancel();
    CHECK(text(found.get()) == item("a"));
    CHECK_CONTAINS(message(failed), "the key is taken");
    CHECK(outcome(todos.remove("a")) == "closed");
    CHECK(todos.name() == "todos");
}

TEST_CASE_FIXTURE(OwnThread, "a wait in a hook fails at once, unless the hook is blocking") {
    bool blocking = false;
    SUBCASE("on the loop") {}
    SUBCASE("on a worker") {
        blocking = true;
    }
    config.on(Hook::fetch_first,
              [this](Call& call) {
                  call[0].set_result(store->collection("todos").find_first("a").get()->text());
              },
              {.blocking = blocking});
    config.plugins.back().collections = {"views"};
    open();
    CHECK(outcome(store->collection("views").find_first("v")) == (blocking ? "ok" : "bad_request"));
}

TEST_CASE_FIXTURE(OwnThread, "a continuation may not close the store, but may destroy it") {
    const auto todos = open();
    std::promise<std::string> done;
    auto tick = store->tick();
    todos.find_first("a").then([&](const auto&) {
        const auto refusal = thrown([this] { store->close(); });
        const auto closed = store->async_close();
        store.reset();
        done.set_value(refusal);
    });
    tick.end();
    CHECK_CONTAINS(done.get_future().get(), "use async_close");
}

TEST_CASE_FIXTURE(OwnThread, "a continuation never runs on a thread that only waits") {
    const auto todos = open();
    std::mutex hosts_own;
    std::promise<void> ran;
    {
        const std::scoped_lock lock(hosts_own);
        const auto tick = store->tick();
        todos.find_first("b").then([&](const auto&) {
            const std::scoped_lock inner(hosts_own);
            ran.set_value();
        });
        // Ahead of the continuation, since that one blocks the loop until the lock is free.
        CHECK(outcome(todos.find_first("a", {.batch = false})) == "ok");
    }
    ran.get_future().wait();
    store.reset();
}

TEST_CASE_FIXTURE(OwnThread, "a plain coroutine awaits values and errors") {
    std::promise<std::string> done;
    const auto todos = open({.blocking = true});
    find_then_create(&todos, &done);
    CHECK(done.get_future().get() == item("a") + "conflict");
    store.reset();
}

TEST_CASE_FIXTURE(OwnThread, "when_all gives all values or the first error, when_settled each") {
    const auto todos = open();
    const auto creates = [&todos](std::initializer_list<const char*> keys) {
        std::vector<Future<Item>> futures;
        for (const auto* key : keys) {
            futures.push_back(todos.create(item(key)));
        }
        return futures;
    };
    CHECK(show(when_all(creates({"b", "c"})).get()) == item("b") + " " + item("c"));
    CHECK(when_all(creates({})).get().empty());
    CHECK_CONTAINS(message(when_all(creates({"d", "c", "b"}))), R"(create "c")");
    CHECK(show(when_settled(creates({"d", "e"})).get()) == "conflict " + item("e"));
    const auto [found, removed] = when_all(todos.find_first("a"), todos.remove("b")).get();
    CHECK(text(found) == item("a"));
}

TEST_CASE_FIXTURE(OwnThread, "cancelling when_all cancels each part") {
    config.batching->delay = 1h;
    const auto todos = open();
    const auto both = when_all(todos.create(item("b")), todos.remove("a"));
    both.cancel();
    CHECK(outcome(both) == "cancelled");
    store.reset();
    CHECK(memory.get("todos", "a") == item("a"));
}

TEST_CASE_FIXTURE(OwnThread, "a field of a temporary item stays valid") {
    const auto todos = open();
    const auto read = [&todos](const char* name) {
        return todos.upsert(R"({"id":"p","owner":{"name":")" + std::string(name) + "\"}}");
    };
    const auto owner = read("Ada").get()["owner"];
    const auto name = read("Bob").get()["owner"]["name"];
    const auto by_path = read("Eve").get()["owner"].at_path("name");
    // These would take over the memory of the items above.
    for (int round = 0; round < 100; ++round) {
        read("Zed").get();
    }
    CHECK(owner["name"].string() + name.string() + by_path.string() == "AdaBobEve");
}

}  // namespace sheaf::test
