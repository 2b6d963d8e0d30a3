// Changing the plugins and the configuration of a running store.
#include "ledger.hpp"

#include <support/rig.hpp>

#include <atomic>
#include <thread>

namespace sheaf::test {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(Rig, "a plugin can be loaded and unloaded, and the others keep their instances") {
    int instances = 0;
    config.plugins.push_back({.name = "kept", .setup = [&](plugin::Setup&) { ++instances; }});
    const auto todos = open();
    auto token = std::make_shared<int>();
    const std::weak_ptr<int> alive = token;
    store().load_plugin({.name = "added", .setup = [this, token](plugin::Setup& setup) {
                             setup.on(Hook::batch, serving());
                         }});
    token.reset();
    CHECK(answer(todos.find_first("a")) == "nothing");
    CHECK(store().plugins().at(1).hooks == std::vector{Hook::batch});

    store().unload_plugin("added");
    CHECK(alive.expired());
    CHECK(answer(todos.find_first("a")) == "unhandled");
    CHECK(instances == 1);
    CHECK_CONTAINS(thrown([this] { store().unload_plugin("added"); }), "not_found");
    CHECK_CONTAINS(thrown([this] { store().load_plugin(config.plugins[0]); }), "config");
}

TEST_CASE_FIXTURE(Rig, "a bad configuration leaves the old one running") {
    const auto todos = open_serving();
    auto bad = config;
    std::string cause;
    SUBCASE("a plugin that fails to start") {
        cause = "no such database";
        bad.plugins.push_back(
            {.name = "broken", .setup = [&](plugin::Setup&) { throw std::runtime_error(cause); }});
    }
    SUBCASE("a setting that makes no sense") {
        cause = "max_size";
        bad.batching->max_size = 0;
    }
    SUBCASE("another key for a collection in use") {
        cause = "a reload cannot change that";
        bad.collections["todos"].key = "code";
    }
    CHECK_CONTAINS(thrown([&] { store().reload(bad); }), cause);
    CHECK(answer(todos.create(item("a"))) == item("a"));
}

TEST_CASE_FIXTURE(Rig, "a reload brings new rules, flushes the old queue, and empties the cache") {
    rules().delay = 1h;
    config.cache.emplace();
    const auto todos = open_serving();
    todos.prime(item("cached"));
    todos.find_first("a");
    CHECK(sent().empty());
    rules().delay = 5ms;
    store().reload(config);
    CHECK(sent() == "(find a)");
    todos.find_first("cached");
    CHECK(sent_after(5ms) == "(find cached)");
}

TEST_CASE("a queued call goes to the plugin that it was made under") {
    Memory before;
    Memory after;
    const auto config_over = [](Memory& memory) {
        Config config;
        config.batching.emplace().delay = 1h;
        return config.on(Hook::batch, [&memory](plugin::Call& call) { memory.serve(call); });
    };
    const auto store = Store::open(config_over(before));
    const auto todos = store.collection("todos");
    std::optional<Tick> tick;
    SUBCASE("from the queue") {}
    SUBCASE("from an open tick") {
        tick = store.tick();
    }
    const auto first = todos.create(item("a"));
    store.reload(config_over(after));
    const auto second = todos.create(item("b"));
    store.unload_plugin("host:batch");
    CHECK(first.get().text() == item("a"));
    CHECK(second.get().text() == item("b"));
    CHECK(before.get("todos", "a") == item("a"));
    CHECK(after.get("todos", "a") == "nothing");
    CHECK(after.get("todos", "b") == item("b"));
}

TEST_CASE_FIXTURE(Rig, "the new plugin gets a key only when the old one is done with it") {
    config.timeout = 1ms;  // How long the reload waits for the old plugin.
    const auto todos = open_holding();
    const auto first = todos.upsert(item("a", 1));
    CHECK(sent() == "(upsert a)");
    config.plugins.clear();
    store().reload(config.on(Hook::batch, serving("new")));
    todos.upsert(item("a", 2));
    todos.find_first("b");
    CHECK(sent() == "new(find b)");
    release();
    CHECK(sent() == "new(upsert a)");
    CHECK(show(first) == item("a", 1));
}

TEST_CASE("100 reloads under 8 threads lose, double and reorder nothing") {
    Ledger ledger;
    std::atomic<int> alive = 0;
    const auto config_for = [&](int round) {
        Config config;
        if (round % 4 != 0) {
            config.batching = BatchingConfig{{.max_size = 1 + round % 7}};
        }
        if (round % 3 == 0) {
            config.cache.emplace();
        }
        const auto set_up = [&, round](plugin::Setup& setup) {
            ++alive;
            const std::shared_ptr<void> life(nullptr, [&alive](void*) { --alive; });
            setup.set_workers(3);
            setup.on(Hook::batch,
                     [&ledger, life](plugin::Call& call) {
                         for (const auto op : call) {
                             ledger.serve(op);
                         }
                     },
                     {.ordered = round % 2 == 0, .blocking = round % 5 != 0});
        };
        config.plugins.push_back({.name = "ledger", .setup = set_up});
        return config;
    };
    const auto store = Store::open(config_for(0));
    std::array<int, 8> written{};
    std::atomic<int> rounds = 0;
    std::atomic<int> wrong = 0;
    {
        std::vector<std::jthread> threads;
        for (std::size_t index = 0; index < written.size(); ++index) {
            threads.emplace_back([&, index](const std::stop_token& stop) {
                const auto todos = store.collection("todos");
                const auto key = std::to_string(index);
                while (!stop.stop_requested()) {
                    for (int write = 0; write < 4; ++write) {
                        todos.upsert(item(key, ++written[index]));
                    }
                    wrong += todos.find_first(key).get()->json()["n"].integer() != written[index];
                    ++rounds;
                    rounds.notify_one();
                }
            });
        }
        for (int round = 1; round <= 100; ++round) {
            rounds.wait(rounds.load());
            store.reload(config_for(round));
            CHECK(alive == 1);
        }
    }
    store.close();
    CHECK(alive == 0);
    CHECK(wrong == 0);
    CHECK(store.stats().errors.empty());
    for (std::size_t index = 0; index < written.size(); ++index) {
        const auto account = ledger.account(std::to_string(index));
        CHECK(account.writes == written[index]);
        CHECK(account.out_of_order == 0);
    }
}

}  // namespace sheaf::test
