// A store on the host's executor, and Asio's completion tokens.
#include <support/rig.hpp>

#include <sheaf/asio.hpp>

#include <boost/asio/bind_cancellation_slot.hpp>
#include <boost/asio/bind_executor.hpp>
#include <boost/asio/co_spawn.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/strand.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <boost/asio/use_future.hpp>

namespace sheaf::test {
namespace {

namespace asio = boost::asio;

struct HostLoop {
    HostLoop() {
        config.on(Hook::batch, [this](plugin::Call& call) { memory.serve(call); });
    }

    Memory memory;
    Config config{.batching = BatchingConfig{}};
    asio::io_context io;
};

asio::awaitable<void> load_three(const Store* store, int key) {
    for (const auto* name : {"authors", "posts", "comments"}) {
        co_await store->collection(name).find_first(key).async_wait(asio::use_awaitable);
    }
}

void rethrow(const std::exception_ptr& failure) {
    if (failure) {
        std::rethrow_exception(failure);
    }
}

}  // namespace

TEST_CASE_FIXTURE(HostLoop, "100 coroutines that each load three things make three calls") {
    SUBCASE("answered inline") {}
    SUBCASE("answered by a worker") {
        config.plugins.clear();
        config.on(Hook::batch, [this](plugin::Call& call) { memory.serve(call); },
                  {.blocking = true});
    }
    const auto store = Store::open(config, io.get_executor());
    for (int key = 0; key < 100; ++key) {
        asio::co_spawn(io, load_three(&store, key), rethrow);
    }
    io.run();
    CHECK(store.stats().operations == 300);
    CHECK(store.stats().backend_calls == 3);
}

TEST_CASE_FIXTURE(HostLoop, "a tick ends though handlers never stop adding to it") {
    const auto store = Store::open(config, io.get_executor());
    const auto todos = store.collection("todos");
    const auto first = todos.find_first(0);
    int added = 0;
    std::function<void()> add = [&] {
        if (!first.ready() && added < 1000) {
            todos.find_first(++added);
            asio::post(io, add);
        }
    };
    asio::post(io, add);
    io.run();
    CHECK(added > 1);
    CHECK(added < 100);
}

TEST_CASE_FIXTURE(HostLoop, "a blocking wait on the executor fails at once") {
    asio::any_io_executor executor = io.get_executor();
    SUBCASE("the context's own") {}
    SUBCASE("a strand over it") {
        executor = asio::make_strand(io);
    }
    const auto store = Store::open(config, executor);
    std::string refusal;
    asio::post(io, [&] { refusal = message(store.collection("todos").find_first("a")); });
    io.run();
    CHECK_CONTAINS(refusal, "would never end");
}

TEST_CASE_FIXTURE(HostLoop, "closing needs no running executor") {
    config.batching->delay = std::chrono::hours(1);
    Store::open(config, io.get_executor()).collection("todos").create(item("a"));
    CHECK(memory.get("todos", "a") == item("a"));
}

TEST_CASE_FIXTURE(HostLoop, "a store that is destroyed in a handler waits for its blocking hooks") {
    std::optional<Store> store;
    std::promise<void> named;
    std::atomic<bool> returned = false;
    config.log = [&named](const LogMessage&) { named.set_value(); };
    config.plugins.clear();
    config.on(Hook::batch,
              [&](plugin::Call& call) {
                  call[0].set_result(item("a"));
                  call.finish();
                  named.get_future().wait_for(std::chrono::seconds(60));
                  returned = true;
              },
              {.blocking = true});
    store = Store::open(config, io.get_executor());
    const auto work = asio::make_work_guard(io);
    store->collection("todos").find_first("a").async_wait(
        asio::bind_executor(io, [&](const auto&...) {
            store.reset();
            CHECK(returned);
            io.stop();
        }));
    io.run();
}

TEST_CASE_FIXTURE(HostLoop, "a store runs on a pool of threads, with use_future") {
    asio::thread_pool pool(3);
    const auto store = Store::open(config, pool.get_executor());
    const auto todos = store.collection("todos");
    CHECK(todos.create(item("a")).async_wait(asio::use_future).get().text() == item("a"));
    // Shared, so that it outlives the catch. ThreadSanitizer cannot see libstdc++ count an
    // exception's owners, and would report a race if Asio's thread were the last of them.
    const auto refused = todos.create(item("a")).async_wait(asio::use_future).share();
    CHECK_THROWS_AS(static_cast<void>(refused.get()), Error);
    todos.remove("a").async_wait(asio::use_future).get();
    CHECK(memory.get("todos", "a") == "nothing");
}

TEST_CASE_FIXTURE(HostLoop, "a handler runs on its own executor, never inside async_wait") {
    const auto store = Store::open(config);
    const auto found = store.collection("todos").find_first("a");
    found.wait();
    bool on_io = false;
    found.async_wait(asio::bind_executor(io, [&](const std::exception_ptr&, const auto&) {
        on_io = io.get_executor().running_in_this_thread();
    }));
    CHECK_FALSE(on_io);
    io.run();
    CHECK(on_io);
}

TEST_CASE_FIXTURE(HostLoop, "a cancellation slot cancels the operation") {
    config.batching->delay = std::chrono::hours(1);
    const auto store = Store::open(config, io.get_executor());
    asio::cancellation_signal signal;
    std::string result;
    store.collection("todos").create(item("a")).async_wait(asio::bind_cancellation_slot(
        signal.slot(), [&result](const std::exception_ptr& failure, const Item&) {
            result = thrown([&failure] { rethrow(failure); });
        }));
    io.poll();
    signal.emit(asio::cancellation_type::terminal);
    io.run();
    CHECK_CONTAINS(result, "cancelled: ");
}

}  // namespace sheaf::test
