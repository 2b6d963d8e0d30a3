// A child uses and destroys all that it inherits of a store, while the parent's threads are busy.
#include "expect.hpp"

#include <sheaf/plugin.hpp>
#include <sheaf/sheaf.hpp>

#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <exception>
#include <functional>
#include <memory>
#include <string>
#include <thread>

namespace {

using sheaf::ErrorCode;

std::atomic<int> writes = 0;

sheaf::Store open_store() {
    auto config = sheaf::Config::parse(R"(
batching: true
cache: true
collections: {settings: {kind: dict}}
)");
    config.on(sheaf::Hook::batch,
              [](sheaf::plugin::Call& call) {
                  for (const auto op : call) {
                      writes += is_read(op.type()) ? 0 : 1;
                      op.set_result(R"({"id":"a"})");
                  }
              },
              {.blocking = true});
    return sheaf::Store::open(config);
}

void expect_refusal(const std::string& call, const std::function<void()>& use,
                    ErrorCode code = ErrorCode::closed) {
    try {
        use();
    } catch (const sheaf::Error& error) {
        guest::expect(
            error.code() == code && std::string(error.what()).find("fork()") != std::string::npos,
            call + " blames the fork, and not: " + error.what());
        return;
    }
    guest::fail(call + " works in the child");
}

/// What a host may hold when it forks.
struct Held {
    sheaf::Store store = open_store();
    sheaf::Collection todos = store.collection("todos");
    sheaf::Subscription subscription = todos.watch("a", [](const auto& /*item*/) {});
    sheaf::Session session = store.session();
    sheaf::Future<sheaf::Item> done;
    sheaf::Future<sheaf::Item> pending;
};

void use_in_child(const Held& held) {
    const auto& store = held.store;
    const auto& todos = held.todos;
    guest::expect(held.done.try_get().ok(), "a result from before the fork stays");
    guest::expect(held.pending.ready(), "a call of the parent's is over for the child");
    held.pending.cancel();
    expect_refusal("a wait", [&] { held.pending.get(); }, ErrorCode::outcome_unknown);

    const auto tick = store.tick();
    expect_refusal("a cached find", [&] { todos.find_first("a").get(); });
    expect_refusal("a write", [&] { store.collection("other").create("{}").get(); });
    expect_refusal("a page", [&] { todos.find_page("").get(); });
    expect_refusal("remove_many", [&] { todos.remove_many({1}).get().at(0).value(); });
    expect_refusal("a structure", [&] { store.dict("settings").size().get(); });
    expect_refusal("a bulk", [&] { store.bulk().execute().get(); });
    expect_refusal("a commit", [&] { held.session.commit().get(); });
    expect_refusal("resume", [&] { store.effects().resume().get(); });
    expect_refusal("invalidate", [&] { todos.invalidate(); });
    expect_refusal("flush", [&] { store.flush(); });
    expect_refusal("stats", [&] { (void)store.stats(); });
    expect_refusal("plugins", [&] { (void)store.plugins(); });
    expect_refusal("reload", [&] { store.reload({}); });
    store.close();
    store.async_close().get();
}

void fork_once(std::unique_ptr<Held>& held) {
    held->done = held->todos.upsert(R"({"id":"a"})");
    held->done.wait();
    auto tick = held->store.tick();
    held->pending = held->todos.upsert(R"({"id":"a"})");

    const pid_t child = fork();
    if (child == 0) {
        const int before = writes;
        use_in_child(*held);
        tick.end();
        held.reset();
        guest::expect(writes == before, "the child sends none of the parent's writes");
        guest::expect(open_store().collection("todos").find_first("a").get().has_value(),
                      "a new store works in the child");
        std::exit(0);
    }
    held->pending.get();
    int status = 1;
    guest::expect(waitpid(child, &status, 0) == child && status == 0, "the child succeeds");
}

}  // namespace

int main() try {
    constexpr int forks = 100;
    auto held = std::make_unique<Held>();
    std::atomic<bool> stop = false;
    // It keeps taking the locks that a child could find taken.
    std::thread busy([&stop, &store = held->store] {
        while (!stop) {
            const auto tick = store.tick();
            const auto found = store.collection("other").find_first("a");
            store.collection("other").invalidate();
            (void)store.stats();
            found.get();
        }
    });
    for (int round = 0; round < forks; ++round) {
        fork_once(held);
    }
    stop = true;
    busy.join();
    guest::expect(writes == 2 * forks, "each of the parent's writes was sent once");
} catch (const std::exception& error) {
    guest::fail(error.what());
}
