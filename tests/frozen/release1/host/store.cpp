// The store: opening and closing, futures, hooks in the host, and what can be observed.
#include "../fixture.hpp"

#include <algorithm>
#include <coroutine>
#include <cstdint>
#include <exception>
#include <future>
#include <numeric>
#include <tuple>
#include <utility>
#include <variant>

namespace frozen {
namespace {

/// Answers each operation with an item that has its key.
void echo_keys(Call& call) {
    for (const auto op : call) {
        op.set_result(R"({"id":)" + sheaf::quote(op.key()) + "}");
    }
}

sheaf::Config echo_config() {
    sheaf::Config config;
    config.batching = sheaf::BatchingConfig{};
    config.on(Hook::batch, echo_keys);
    return config;
}

/// The least that a coroutine library provides.
struct Detached {
    struct promise_type {
        Detached get_return_object() { return {}; }
        std::suspend_never initial_suspend() { return {}; }
        std::suspend_never final_suspend() noexcept { return {}; }
        void return_void() {}
        void unhandled_exception() { std::terminate(); }
    };
};

Detached await_find(const sheaf::Collection& todos, std::promise<std::string>& found) {
    const auto future = todos.find_first("a");
    const auto item = co_await future;
    found.set_value(text(item));
}

}  // namespace

TEST_CASE("a store opens from a file, and refuses calls once it is closed") {
    const Scratch folder;
    const auto file = folder.path() / "app.yaml";
    std::ofstream(file) << "plugins:\n  - library: "
                        << sheaf::quote(FROZEN_BUNDLED_PLUGINS "/sheaf_sqlite")
                        << "\n    options: {path: app.db}\n";
    sheaf::Store store = sheaf::Store::open(file, sheaf::Executor());
    const auto todos = store.collection("todos");
    const auto created = todos.create(R"({"id":"a"})");
    store.close();
    CHECK(outcome(created) == "ok");
    CHECK(outcome(todos.find_first("a")) == "closed");

    store = sheaf::Store::open(file);
    const sheaf::Store moved = std::move(store);
    CHECK(text(moved.collection("todos").find_first("a")) == R"({"id":"a"})");
    CHECK(outcome(moved.async_close()) == "ok");
    CHECK(thrown([&] { return sheaf::Store::open(folder.path() / "absent.yaml"); }) == "config");
}

TEST_CASE("each way to wait for a future") {
    std::promise<std::string> continued;
    std::promise<std::string> awaited;
    const auto store = sheaf::Store::open(echo_config());
    const auto todos = store.collection("todos");

    sheaf::Future<std::optional<sheaf::Item>> future;
    CHECK_FALSE(future.valid());
    CHECK(thrown([&] { return future.ready(); }) == "bad_request");
    future = todos.find_first("a", sheaf::no_options);
    CHECK(future.valid());
    CHECK(future.wait_for(deadline));
    future.wait();
    CHECK(future.ready());
    CHECK(text(future.get()) == R"({"id":"a"})");
    CHECK(text(future.try_get().value()) == R"({"id":"a"})");
    CHECK(text(std::move(future).get()) == R"({"id":"a"})");
    CHECK(todos.find_first("a").try_get().ok());

    todos.find_first("b").then([&](const sheaf::Result<std::optional<sheaf::Item>>& result) {
        continued.set_value(text(result.value()));
    });
    CHECK(continued.get_future().get() == R"({"id":"b"})");
    await_find(todos, awaited);
    CHECK(awaited.get_future().get() == R"({"id":"a"})");
}

TEST_CASE_FIXTURE(SqliteStore, "waiting for several futures") {
    const auto creates = [&](const char* first, const char* second) {
        std::vector<sheaf::Future<sheaf::Item>> futures;
        futures.push_back(todos.create(first));
        futures.push_back(todos.create(second));
        return futures;
    };
    CHECK(keys(sheaf::when_all(creates(R"({"id":"b"})", R"({"id":"a"})"))) == "b a");
    CHECK(outcome(sheaf::when_all(creates(R"({"id":"c"})", R"({"id":"a"})"))) == "conflict");
    const auto settled = sheaf::when_settled(creates(R"({"id":"d"})", R"({"id":"a"})")).get();
    CHECK(outcome(settled.at(0)) == "ok");
    CHECK(outcome(settled.at(1)) == "conflict");

    const std::tuple<std::optional<sheaf::Item>, std::monostate> both =
        sheaf::when_all(todos.find_first("a"), todos.remove("b")).get();
    CHECK(text(std::get<0>(both)) == R"({"id":"a"})");
    std::vector<sheaf::Future<void>> removes;
    removes.push_back(todos.remove("a"));
    const sheaf::Future<void> removed = sheaf::when_all(std::move(removes));
    CHECK(outcome(removed) == "ok");
    CHECK(keys(todos.find_many(sheaf::Query())) == "c d");
}

TEST_CASE("a queued call can be flushed, cancelled or timed out") {
    const Scratch folder;
    auto config = sqlite_config(folder);
    config.batching->delay = 1h;
    const auto store = sheaf::Store::open(config);
    const auto todos = store.collection("todos");

    const auto withdrawn = todos.create(R"({"id":"withdrawn"})");
    withdrawn.cancel();
    CHECK(outcome(withdrawn) == "cancelled");
    CHECK(outcome(todos.create(R"({"id":"late"})", {.timeout = 1ms})) == "timeout");

    const auto kept = todos.create(R"({"id":"kept"})");
    CHECK_FALSE(kept.wait_for(0ms));
    store.flush();
    CHECK(outcome(kept) == "ok");
    CHECK(keys(todos.find_many(sheaf::Query())) == "kept");
}

TEST_CASE("limits refuse what is above them") {
    auto config = echo_config();
    config.limits.item_bytes = 100;
    config.limits.json_depth = 3;
    config.limits.key_bytes = 10;
    const auto store = sheaf::Store::open(config);
    const auto todos = store.collection("todos");
    CHECK(outcome(todos.create(R"({"id":"a","s":")" + std::string(100, 'x') + "\"}")) ==
          "too_large");
    CHECK(outcome(todos.create(R"({"id":"a","o":[[[[1]]]]})")) == "too_large");
    CHECK(outcome(todos.find_first(std::string(11, 'k'))) == "too_large");
    CHECK(outcome(todos.find_first(std::string(10, 'k'))) == "ok");
}

TEST_CASE("the finds of one tick share a call, and the store reports it") {
    std::vector<sheaf::BatchReport> reports;
    auto config = echo_config();
    config.plugins.at(0).name = "echo";
    config.on_batch = [&](const sheaf::BatchReport& report) { reports.push_back(report); };
    const auto store = sheaf::Store::open(config);
    const auto todos = store.collection("todos");
    const auto start = std::chrono::steady_clock::now();
    const sheaf::CallOptions options{.group = "tenant"};

    sheaf::Tick first = store.tick();
    sheaf::Tick tick = std::move(first);
    auto all = sheaf::when_all(todos.find_first("a", options), todos.find_first("b", options),
                               todos.find_first("a", options));
    tick.end();
    CHECK(text(std::get<2>(all.get())) == R"({"id":"a"})");
    const sheaf::Stats stats = store.stats();
    store.close();

    CHECK(stats.operations == 3);
    CHECK(stats.operations_by_type.at(OpType::find) == 3);
    CHECK(stats.pending == 0);
    CHECK(stats.backend_calls == 1);
    CHECK(stats.deduplicated == 1);
    const sheaf::HookStats& hook = stats.hooks.at(0);
    CHECK(hook.plugin == "echo");
    CHECK(hook.hook == Hook::batch);
    CHECK(hook.calls == 1);
    CHECK(hook.offered == 2);
    CHECK(hook.resolved == 2);
    const sheaf::Histogram& sizes = stats.batch_size;
    CHECK(sizes.count == 1);
    CHECK(sizes.sum >= 2);
    CHECK(sizes.counts.size() == sizes.bounds.size() + 1);
    CHECK(std::accumulate(sizes.counts.begin(), sizes.counts.end(), std::uint64_t{0}) == 1);
    CHECK(stats.queue_seconds.count >= 2);

    const auto page = sheaf::to_prometheus(stats);
    for (const std::string line :
         {"sheaf_operations_total{type=\"find\"} 3\n", "sheaf_backend_calls_total 1\n",
          "sheaf_deduplicated_total 1\n", "sheaf_pending_operations 0\n", "sheaf_hook_calls_total{",
          "sheaf_hook_offered_total{", "sheaf_hook_resolved_total{", "sheaf_flushes_total{reason=",
          "sheaf_batch_size_count 1\n", "sheaf_queue_seconds_sum ", "sheaf_cache_hits_total 0\n",
          "sheaf_cache_misses_total 0\n", "sheaf_cache_entries 0\n", "sheaf_cache_bytes 0\n"}) {
        CHECK_MESSAGE(contains(page, line), line);
    }

    REQUIRE(reports.size() == 1);
    const sheaf::BatchReport& report = reports[0];
    CHECK(report.id > 0);
    CHECK(report.group == "tenant");
    CHECK(stats.flushes.at(report.reason) == 1);
    CHECK(report.queued.count() >= 0);
    CHECK(report.duration.count() >= 0);
    CHECK((report.started >= start));
    REQUIRE(report.calls.size() == 1);
    const sheaf::BatchReport::Call& call = report.calls[0];
    CHECK(call.plugin == "echo");
    CHECK(call.hook == Hook::batch);
    CHECK(call.offered == 2);
    CHECK(call.resolved == 2);
    CHECK((call.started >= start));
    CHECK(call.duration.count() >= 0);
    REQUIRE(report.operations.size() == 2);
    const sheaf::BatchReport::Operation& operation = report.operations[0];
    CHECK(operation.type == OpType::find);
    CHECK(operation.collection == "todos");
    CHECK(operation.key == "a");
    CHECK(operation.resolved_by == 0U);
    CHECK_FALSE(operation.error.has_value());
    CHECK(operation.callers == 2);
}

TEST_CASE("a full batch leaves at its max_size") {
    std::vector<std::size_t> sizes;
    sheaf::Config config;
    config.batching.emplace().groups["small"] = sheaf::BatchRules{.max_size = 2};
    config.on(Hook::batch, [&](Call& call) {
        sizes.push_back(call.size());
        echo_keys(call);
    });
    const auto store = sheaf::Store::open(config);
    {
        const auto tick = store.tick();
        for (int key = 0; key < 4; ++key) {
            store.collection("todos").find_first(key, {.group = "small"});
        }
    }
    store.close();
    CHECK(sizes == std::vector<std::size_t>{2, 2});
}

TEST_CASE("hooks in the host see a call's options, and may refuse it") {
    sheaf::Config config;
    config
        .on(Hook::before_mutation,
            [](Call& call) {
                if (call[0].meta("role") != "editor") {
                    call[0].set_error(ErrorCode::unauthorized, "only editors may write");
                }
            })
        .on(Hook::create_item, [](Call& call) { call[0].set_result(call[0].item()); })
        .on(Hook::fetch_first,
            [](Call& call) { call[0].set_result(call[0].find_options().text()); },
            {.blocking = true});
    const auto store = sheaf::Store::open(config);
    const auto todos = store.collection("todos");

    const auto refused = todos.create(R"({"id":"a"})").try_get();
    CHECK(outcome(refused) == "unauthorized");
    CHECK(contains(refused.error().what(), "only editors may write"));
    CHECK(outcome(todos.create(R"({"id":"a"})", {.meta = {{"role", "editor"}}})) == "ok");
    CHECK(text(todos.find_first("a", {.params = R"({"id":"a","p":1})"})) == R"({"id":"a","p":1})");
    CHECK(outcome(todos.find_many(sheaf::Query())) == "unhandled");
    CHECK(outcome(todos.find_first("a", {.fetch_policy = sheaf::FetchPolicy::cache_only})) ==
          "config");

    const auto stats = store.stats();
    CHECK(stats.errors.at(ErrorCode::unhandled) == 1);
    CHECK(contains(sheaf::to_prometheus(stats), "sheaf_errors_total{code=\"unhandled\"} 1\n"));
}

TEST_CASE("plugins can be listed, loaded, unloaded and replaced") {
    const Scratch folder;
    const auto store = sheaf::Store::open(sheaf::Config{});
    const auto todos = store.collection("todos");
    CHECK(store.plugins().empty());
    CHECK(store.route("todos", OpType::find).empty());

    sheaf::PluginConfig entry;
    entry.name = "echo";
    entry.collections = {"todos"};
    entry.setup = [](sheaf::plugin::Setup& setup) {
        setup.on(Hook::batch, echo_keys);
        setup.on(Hook::fetch_first, echo_keys);
    };
    CHECK(entry.source == nullptr);
    store.load_plugin(entry);
    CHECK(text(todos.find_first("a")) == R"({"id":"a"})");
    CHECK(outcome(store.collection("other").find_first("a")) == "unhandled");

    const sheaf::PluginInfo info = store.plugins().at(0);
    CHECK(info.name == "echo");
    CHECK(info.library.empty());
    CHECK(info.collections == std::vector<std::string>{"todos"});
    CHECK(std::ranges::is_permutation(info.hooks, std::vector{Hook::batch, Hook::fetch_first}));
    const std::vector<sheaf::RouteStep> queued = store.route("todos", OpType::find);
    REQUIRE(queued.size() == 2);
    CHECK(queued[0].plugin == "echo");
    CHECK(queued[0].hook == Hook::batch);
    CHECK(store.route("todos", OpType::find, false).at(0).hook == Hook::fetch_first);

    store.unload_plugin("echo");
    CHECK(outcome(todos.find_first("a")) == "unhandled");

    store.reload(sqlite_config(folder));
    CHECK(outcome(todos.create(R"({"id":"kept"})")) == "ok");
    sheaf::Config broken;
    broken.plugins.push_back({.library = "no_such_plugin"});
    CHECK(thrown([&] { store.reload(broken); }) == "plugin");
    CHECK(text(todos.find_first("kept")) == R"({"id":"kept"})");
}

}  // namespace frozen
