// Many callers at once.
#include <support/rig.hpp>

#include <atomic>
#include <future>
#include <latch>
#include <thread>

namespace sheaf::test {

using namespace std::chrono_literals;

TEST_CASE("16 threads: every call settles once, and no batch is over max_size") {
    constexpr int calls = 200;
    Memory memory;
    std::size_t largest = 0;
    Config config{.batching = BatchingConfig{{.delay = 1ms, .max_size = 10}}};
    config.on(Hook::batch, [&](plugin::Call& call) {
        largest = std::max(largest, call.size());
        memory.serve(call);
    });
    const auto store = Store::open(config);
    std::vector<std::atomic<int>> settled(std::size_t{16} * calls);
    {
        std::vector<std::jthread> threads;
        for (std::size_t first = 0; first < settled.size(); first += calls) {
            threads.emplace_back([&, first] {
                for (auto key = first; key < first + calls; ++key) {
                    store.collection("todos")
                        .create(item(std::to_string(key)))
                        .then([&settled, key](const Result<Item>& created) {
                            settled[key] += created ? 1 : 100;
                        });
                }
            });
        }
    }
    store.close();
    CHECK(std::count(settled.begin(), settled.end(), 1) == std::ssize(settled));
    CHECK(largest == 10);
}

TEST_CASE("a close under load gives each call its result or `closed`, and loses no write") {
    for (int round = 0; round < 20; ++round) {
        std::atomic<int> stored = 0;
        std::atomic<int> acknowledged = 0;
        std::atomic<int> refused = 0;
        Config config{.batching = BatchingConfig{}, .cache = CacheConfig{}};
        config.on(Hook::batch,
                  [&stored](plugin::Call& call) {
                      for (const auto op : call) {
                          stored += op.set_result(op.item()) ? 1 : 0;
                      }
                  },
                  {.blocking = round % 2 == 0});
        const auto store = Store::open(config);
        std::latch under_way(4);
        const auto write_until_refused = [&] {
            const auto todos = store.collection("todos");
            auto result = outcome(todos.upsert(item("a")));
            under_way.count_down();
            for (; result == "ok"; ++acknowledged) {
                const auto tick = store.tick();
                result = outcome(todos.upsert(item("a")));
            }
            refused += result == "closed" ? 1 : 0;
        };
        {
            const std::array threads{
                std::jthread(write_until_refused), std::jthread(write_until_refused),
                std::jthread(write_until_refused), std::jthread(write_until_refused)};
            under_way.wait();
            store.close();
        }
        CHECK(refused == 4);
        CHECK(stored == acknowledged);
    }
}

TEST_CASE("blocking hooks run side by side, on as many workers as the plugin asks for") {
    std::latch all_inside(3);
    const auto set_up = [&all_inside](plugin::Setup& setup) {
        setup.set_workers(3);
        setup.on(Hook::fetch_first,
                 [&all_inside](plugin::Call& call) {
                     all_inside.arrive_and_wait();
                     call[0].set_result(std::nullopt);
                 },
                 {.blocking = true});
    };
    const auto store = Store::open(Config{.plugins = {{.name = "three", .setup = set_up}}});
    const auto todos = store.collection("todos");
    const std::array found{todos.find_first(1), todos.find_first(2), todos.find_first(3)};
    for (const auto& one : found) {
        CHECK(outcome(one) == "ok");
    }
}

TEST_CASE("a write that waits for a busy worker can still be cancelled for certain") {
    std::promise<void> inside;
    std::promise<void> go_on;
    Memory memory;
    Config config;
    config.on(Hook::create_item,
              [&](plugin::Call& call) {
                  inside.set_value();
                  go_on.get_future().wait();
                  memory.serve(call);
              },
              {.blocking = true});
    const auto store = Store::open(config);
    const auto todos = store.collection("todos");
    const auto first = todos.create(item("a"));
    inside.get_future().wait();
    const auto second = todos.create(item("b"));
    CHECK(outcome(todos.find_first("unhandled")) == "unhandled");
    second.cancel();
    CHECK(outcome(second) == "cancelled");
    go_on.set_value();
    CHECK(outcome(first) == "ok");
}

}  // namespace sheaf::test
