// What stands behind a Store, its handles and its futures.
#pragma once

#include "dispatch/job.hpp"
#include "dispatch/routing.hpp"
#include "observe/logger.hpp"
#include "ops/op.hpp"

#include <sheaf/store.hpp>

#include <atomic>
#include <chrono>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <utility>

namespace sheaf::detail {

class Cache;
class Engine;
class Loop;
class Recorder;
class Ticks;

/// Work of several steps that a close waits for. It counts as one pending operation.
class Activity {
public:
    Activity(Activity&&) noexcept = default;
    Activity& operator=(Activity&&) = delete;
    Activity(const Activity&) = delete;
    Activity& operator=(const Activity&) = delete;
    ~Activity();

    [[nodiscard]] Engine& engine() const noexcept { return *engine_; }

private:
    friend class Engine;

    explicit Activity(Ref<Engine> engine) noexcept : engine_(std::move(engine)) {}

    Ref<Engine> engine_;
};

/// Every member is safe from any thread.
class Engine final : public Context {
public:
    /// A null driver means a thread of its own.
    explicit Engine(std::unique_ptr<Driver> driver);
    ~Engine() override;

    static Engine& of(const Ref<Context>& context) noexcept {
        return static_cast<Engine&>(*context);
    }

    /// Throws `bad_request` for a bad name. With `plugin`, only that plugin serves it.
    const CollectionInfo& collection(std::string_view name, std::string_view plugin = {});
    /// The reference stays valid across a reload.
    [[nodiscard]] const Limits& limits() const noexcept {
        return *limits_.load(std::memory_order_acquire);
    }
    /// Without plugins once the store is closed.
    [[nodiscard]] std::shared_ptr<const Routing> routing() const;
    [[nodiscard]] bool has_lifecycle() const noexcept { return has_lifecycle_.load(); }

    /// Sends an operation through the before hooks, the cache and the batcher, and settles it.
    /// With `activity`, it is accepted while the store closes, and no Tick holds it.
    void submit(Ref<Op> op, const Activity* activity = nullptr);
    /// The same for the operations of one `*_many` call.
    void submit_many(std::vector<Ref<Op>> ops, const Activity* activity = nullptr);
    /// Settles an operation whose input was refused for that cause.
    void refuse(Op& op, const Error& cause);

    /// Throws `closed` or `overloaded`.
    [[nodiscard]] Activity begin_activity();
    /// Keep the activity until `on_answer` has run.
    void run(Job job, const Activity& activity);
    /// Runs `task` on the loop after that time. Keep the activity until then.
    void after(std::chrono::milliseconds delay, Task task, const Activity& activity);
    /// Whether `close` has been called, so that long work can stop early.
    [[nodiscard]] bool closing() const;

    /// Tells the cache that a key was, or may have been, written by other means than `submit`.
    /// Without a key, that any of the collection was.
    void outdate(const CollectionInfo& collection, std::optional<std::string_view> key);
    [[nodiscard]] bool has_cache() const noexcept;

    /// See Store::reload, load_plugin and unload_plugin.
    void configure(Config config);
    void load_plugin(PluginConfig plugin);
    void unload_plugin(std::string_view name);
    /// See Store::close and async_close.
    void close();
    Future<void> async_close();
    /// For the loop, when a close has answered every caller.
    void shut_down();

    [[nodiscard]] bool on_executor() const override;
    void lend(const State& state) override;
    [[nodiscard]] bool lent() const noexcept override;
    void defer(Task task) override;
    void report_exception(const std::exception_ptr& exception) noexcept override;
    /// Runs it, and reports what it throws.
    void run_guarded(const Task& task) noexcept;
    /// Whether a close would wait for the calling thread.
    [[nodiscard]] bool needs_this_thread() const;

    [[nodiscard]] Ticks& ticks() const noexcept { return *ticks_; }
    [[nodiscard]] Loop& loop() const noexcept { return *loop_; }
    [[nodiscard]] Cache& cache() const noexcept { return *cache_; }
    [[nodiscard]] Recorder& recorder() const noexcept { return *recorder_; }
    [[nodiscard]] Logger& logger() const noexcept { return *logger_; }

private:
    using Instances = std::vector<std::shared_ptr<Instance>>;

    Ref<Op> prepare(Ref<Op> op);
    void enqueue(std::span<Op* const> ops, const Activity* activity);
    void settle_here(Op& op);
    [[nodiscard]] std::string why_refused(ErrorCode code) const;
    [[nodiscard]] std::pair<Config, Instances> current() const;
    void check_collections(const Config& config) const;
    void install(Config config, Instances instances, bool new_rules,
                 std::unique_lock<std::mutex> turn);

    std::shared_ptr<Logger> logger_;
    std::unique_ptr<Recorder> recorder_;
    std::unique_ptr<Loop> loop_;
    std::unique_ptr<Ticks> ticks_;
    std::unique_ptr<Cache> cache_;
    std::atomic<const Limits*> limits_{nullptr};
    std::atomic<bool> has_lifecycle_{false};
    std::atomic<std::uint32_t> bundles_{0};

    /// Lets one change of configuration through at a time. It is taken before `mutex_`.
    std::mutex change_mutex_;
    mutable std::mutex mutex_;
    Config config_;
    std::shared_ptr<const Routing> routing_;
    /// Every instance that may not be destroyed yet, of earlier configurations too.
    std::vector<std::weak_ptr<Instance>> instances_;
    std::list<Limits> all_limits_;
    /// By name, or for one that a single plugin serves, by name, NUL and plugin.
    std::map<std::string, CollectionInfo, std::less<>> collections_;
};

/// The insides of the public handles.
struct StoreAccess {
    /// Throws `closed` for a Store that was moved from.
    static Engine& engine(const Store& store);
};

struct CollectionAccess {
    static Collection make(Engine& engine, const CollectionInfo& info) noexcept {
        return {Ref<Context>(engine), info};
    }
    static Engine& engine(const Collection& collection) noexcept {
        return Engine::of(collection.context_);
    }
    static const CollectionInfo& info(const Collection& collection) noexcept {
        return *collection.info_;
    }
};

/// Makes an operation, lets `fill(op, limits)` put the inputs in, and submits it. An Error that
/// `fill` throws fails the future. `take` reads the value from `static_cast<Op&>(state).outcome`.
template <class T, class Fill>
Future<T> start_op(Engine& engine, const CollectionInfo& collection, OpType type,
                   FutureAccess::Take<T> take, Fill fill, const Activity* activity = nullptr) {
    auto op = make_ref<Op>(Ref<Context>(engine), collection, type);
    op->retain_unshared();
    auto future = FutureAccess::make<T>(Ref<State>::adopt(op.get()), take);
    try {
        fill(*op, engine.limits());
    } catch (const Error& cause) {
        engine.refuse(*op, cause);
        return future;
    }
    engine.submit(std::move(op), activity);
    return future;
}

}  // namespace sheaf::detail
