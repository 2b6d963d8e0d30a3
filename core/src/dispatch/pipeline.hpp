// The way into a store, for everything that reads or writes:
//
//     before hooks -> cache -> tick -> loop -> batcher -> dispatcher -> plugin -> completion
#pragma once

#include "batch/ticks.hpp"
#include "dispatch/dispatcher.hpp"
#include "ops/catalog.hpp"

#include <sheaf/future.hpp>

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

namespace sheaf::detail {

/// The `take` of a Future<void>.
inline void take_nothing(State& /*state*/, bool /*consume*/) {}

/// Safe from any thread, except where it says otherwise.
class Pipeline final : private Loop::Client {
public:
    /// It becomes the loop's client.
    Pipeline(Loop& loop, Catalog& catalog, const Router& router, CacheStage& cache,
             Recorder& recorder);

    /// The one behind a handle or a future.
    static Pipeline& of(const Ref<Context>& context) noexcept {
        return static_cast<Pipeline&>(Loop::of(context).client());
    }

    /// Takes the batching rules, the time-out and the limit on pending operations.
    void configure(const Config& config);

    /// What the parts above need in order to make requests.
    [[nodiscard]] Loop& loop() const noexcept { return loop_; }
    [[nodiscard]] Catalog& catalog() const noexcept { return catalog_; }
    [[nodiscard]] std::shared_ptr<const Routing> routing() const {
        throw_if_inherited(loop_);
        return router_.current();
    }
    [[nodiscard]] Ref<RoutedOp> make_op(const CollectionInfo& collection, OpType type) const {
        auto op = make_ref<RoutedOp>(Ref<Context>(loop_), collection, type);
        op->routing_id = router_.current_id();
        return op;
    }

    /// Makes an operation, lets `fill(op, limits)` put the inputs in, and submits it. An Error that
    /// `fill` throws fails the future. `take` reads the value from the operation's outcome.
    template <class T, class Fill>
    Future<T> start(const CollectionInfo& collection, OpType type, FutureAccess::Take<T> take,
                    Fill fill) {
        auto op = make_op(collection, type);
        op->retain_unshared();
        auto future = FutureAccess::make<T>(Ref<State>::adopt(op.get()), take);
        try {
            fill(*op, catalog_.limits());
        } catch (const Error& cause) {
            refuse(*op, cause);
            return future;
        }
        submit(std::move(op));
        return future;
    }
    /// Under a guard, it is accepted while the store closes, and no Tick holds it.
    void submit(Ref<RoutedOp> op, const WorkGuard* guard = nullptr);
    /// The same for the operations of one `*_many` call.
    void submit_many(std::vector<Ref<RoutedOp>> ops, const WorkGuard* guard = nullptr);
    /// Fails an operation that is not submitted. Hooks see nothing of one whose input is refused.
    void refuse(RoutedOp& op, const Error& cause, bool with_hooks = false);
    /// Keep the guard until the job has its result.
    [[nodiscard]] JobRunner& jobs(const WorkGuard& /*guard*/) noexcept { return jobs_; }

    /// See Store::tick and Store::flush.
    std::shared_ptr<TickState> begin_tick() {
        return is_inherited(loop_) ? nullptr : ticks_.begin();
    }
    void flush();
    /// Sends what was queued under a Routing that has been replaced. It keeps that until the loop
    /// has seen every call made so far, and then calls `seen`.
    void flush(std::shared_ptr<const Routing> replaced, Callback seen);
    /// Ends every thread's tick, for a close.
    void end_ticks() { ticks_.release_all(true); }

    /// Only for the loop: a session of that thread has begun in a backend, or has ended there. Its
    /// thread's writes may wait for its locks. If that thread's later calls waited for them, and
    /// the commit for those, none would end. So meanwhile they are ordered as if of different
    /// threads.
    void begin_session(std::uint32_t origin) {
        ++open_sessions_;
        batcher_.suspend_thread_order(origin);
    }
    void end_session(std::uint32_t origin) {
        --open_sessions_;
        batcher_.resume_thread_order(origin);
    }

private:
    friend class Fence;
    friend class RoutedOp;

    Ref<RoutedOp> prepare(Ref<RoutedOp> op);
    void enqueue(std::span<State* const> ops, const WorkGuard* guard);

    void admit(std::span<State* const> ops, Time now) override;
    bool work(Time now, bool closing) override;
    [[nodiscard]] Time next_event() override { return batcher_.next_event(); }
    [[nodiscard]] bool idle() const override { return completion_.idle(); }

    Loop& loop_;
    Catalog& catalog_;
    const Router& router_;
    CacheStage& cache_;
    std::atomic<std::uint32_t> many_calls_{0};
    std::atomic<std::size_t> open_sessions_{0};

    /// Rules that the batcher takes at the start of the next pass.
    std::mutex rules_mutex_;
    Rules new_rules_;
    std::atomic<bool> has_new_rules_{false};

    Batcher batcher_;
    Ticks ticks_;
    JobRunner jobs_;
    Completion completion_;
    Dispatcher dispatcher_;

    // Only a pass touches these.
    bool admitted_any_ = false;
    unsigned tick_passes_ = 0;
};

}  // namespace sheaf::detail
