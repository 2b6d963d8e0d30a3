// A hook of the host's outlasts its time-out, and the store is closed or destroyed meanwhile.
#include "expect.hpp"

#include <sheaf/plugin.hpp>
#include <sheaf/sheaf.hpp>

#include <atomic>
#include <exception>
#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace {

using namespace std::chrono_literals;
using Ending = std::function<void(std::optional<sheaf::Store>&)>;

// The hook returns only once the log has named it, which shows that the close was waiting.
void check_ending(const std::string& way, sheaf::Hook kind, bool blocking, const Ending& end) {
    std::promise<void> entered;
    std::promise<void> named;
    std::atomic<bool> was_named = false;
    std::atomic<bool> returned = false;

    sheaf::Config config{.timeout = 200ms};
    config.log = [&](const sheaf::LogMessage& message) {
        const auto words = "hook " + std::string(to_string(kind)) + " of \"slow\" has not returned";
        if (message.text.ends_with(words) && !was_named.exchange(true)) {
            named.set_value();
        }
    };
    const auto hook = [&](sheaf::plugin::Call& /*call*/) {
        entered.set_value();
        guest::expect(named.get_future().wait_for(60s) == std::future_status::ready,
                      way + " names the hook in the log");
        returned = true;
    };
    config.plugins.push_back({.name = "slow", .setup = [&](sheaf::plugin::Setup& setup) {
                                  setup.on(kind, hook, {.blocking = blocking});
                              }});

    std::optional store = sheaf::Store::open(config);
    std::thread caller([todos = store->collection("todos"), blocking] {
        const auto found = todos.find_first("a");
        guest::expect(!blocking || found.try_get().error().code() == sheaf::ErrorCode::timeout,
                      "the find times out");
    });
    entered.get_future().wait();
    if (blocking) {
        caller.join();
    }
    end(store);
    guest::expect(returned, way + " waits for the hook");
    if (!blocking) {
        caller.join();
    }
}

// With a delay, the call is still queued, and the closing thread runs the hook itself.
void check_queued_call() {
    std::promise<void> named;
    auto config = sheaf::Config::parse("batching: {delay: 1h}");
    config.log = [&named, once = std::make_shared<std::once_flag>()](const sheaf::LogMessage&) {
        std::call_once(*once, [&named] { named.set_value(); });
    };
    bool was_named = false;
    config.on(sheaf::Hook::batch, [&](sheaf::plugin::Call& /*call*/) {
        was_named = named.get_future().wait_for(60s) == std::future_status::ready;
    });
    sheaf::Store::open(config).collection("todos").find_first("a");
    guest::expect(was_named, "the log names a hook that the close runs itself");
}

void check_nested_hook() {
    std::optional<sheaf::Store> outer;
    sheaf::Config config;
    config.on(sheaf::Hook::before_fetch,
              [&outer](sheaf::plugin::Call& /*call*/) { outer->close(); });
    const auto inner = sheaf::Store::open(config);
    std::string refusal;
    config.plugins.clear();
    config.on(sheaf::Hook::batch,
              [&](sheaf::plugin::Call& /*call*/) {
                  refusal = inner.collection("c").find_first("a").try_get().error().what();
              },
              {.blocking = true});
    outer = sheaf::Store::open(config);
    outer->collection("c").find_first("a").wait();
    guest::expect(refusal.find("would never end") != std::string::npos,
                  "a close inside the store's own hook is refused, through another store too");
    outer.reset();
}

}  // namespace

int main() try {
    using enum sheaf::Hook;
    const Ending close = [](auto& store) { store->close(); };
    const Ending destroy = [](auto& store) { store.reset(); };
    const Ending close_later = [](auto& store) { store->async_close().get(); };
    const Ending unload_first = [](auto& store) {
        store->unload_plugin("slow");
        store.reset();
    };
    std::vector<std::future<void>> checks;
    const auto start = [&](const char* way, sheaf::Hook kind, bool blocking, const Ending& end) {
        checks.push_back(std::async(std::launch::async, check_ending, way, kind, blocking, end));
    };
    start("close", batch, true, close);
    start("the destructor", batch, true, destroy);
    start("async_close", batch, true, close_later);
    start("the destructor after an unload", batch, true, unload_first);
    start("close, with a hook on the loop,", batch, false, close);
    start("close, with a hook on a caller's thread,", before_fetch, false, close);
    check_queued_call();
    check_nested_hook();
    for (auto& done : checks) {
        done.get();
    }
} catch (const std::exception& error) {
    guest::fail(error.what());
}
