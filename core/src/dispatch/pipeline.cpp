#include "dispatch/pipeline.hpp"

#include "dispatch/lifecycle.hpp"

namespace sheaf::detail {
namespace {

/// How many passes a tick on the host's executor may last, if each brings more operations.
constexpr unsigned longest_tick = 16;

}  // namespace

void RoutedOp::cancel() {
    if (!poll()) {
        Pipeline::of(context()).dispatcher_.cancel(*this);
    }
}

Pipeline::Pipeline(Loop& loop, Catalog& catalog, const Router& router, CacheStage& cache,
                   Recorder& recorder)
    : loop_(loop),
      catalog_(catalog),
      router_(router),
      cache_(cache),
      ticks_(loop, batcher_),
      jobs_(loop, batcher_.rules(), cache, recorder),
      completion_(loop, router, cache, recorder),
      dispatcher_(loop, batcher_, router, jobs_, completion_, cache, recorder) {
    loop.set_client(*this);
}

void Pipeline::configure(const Config& config) {
    const Rules rules(config);
    {
        const std::lock_guard lock(rules_mutex_);
        new_rules_ = rules;
        has_new_rules_ = true;
    }
    loop_.set_max_pending(config.limits.pending);
    ticks_.configure(config.batching ? &rules : nullptr);
}

SHEAF_FLATTEN void Pipeline::submit(Ref<RoutedOp> op, const WorkGuard* guard) {
    if (router_.has_lifecycle() || cache_.enabled() || op->policy == FetchPolicy::cache_only ||
        is_inherited(loop_)) {
        op = prepare(std::move(op));
        if (!op) {
            return;
        }
    }
    State* const owned = op.detach();
    enqueue({&owned, 1}, guard);
}

void Pipeline::submit_many(std::vector<Ref<RoutedOp>> ops, const WorkGuard* guard) {
    const auto id = ++many_calls_;
    std::vector<State*> owned;
    owned.reserve(ops.size());
    for (auto& op : ops) {
        op->path = Path::many;
        op->many_id = id;
        if (auto prepared = prepare(std::move(op))) {
            owned.push_back(prepared.detach());
        }
    }
    if (!owned.empty()) {
        enqueue(owned, guard);
    }
}

SHEAF_NOINLINE void Pipeline::refuse(RoutedOp& op, const Error& cause, bool with_hooks) {
    op.outcome = Outcome::failure(error_about(op, cause.code(), cause.what()));
    is_inherited(loop_) ? op.complete(*op.outcome.error())
                        : completion_.complete_early(op, with_hooks);
}

void Pipeline::flush() {
    throw_if_inherited(loop_);
    ticks_.release_all(false);
    loop_.post([this] { batcher_.flush(FlushReason::flush, loop_.pass_time()); });
}

void Pipeline::flush(std::shared_ptr<const Routing> replaced, Callback seen) {
    ticks_.release_all(false);
    if (loop_.pending() == 0) {
        replaced.reset();
        return seen();
    }
    loop_.post([this, routing = std::move(replaced), then = std::move(seen)] {
        batcher_.flush(FlushReason::flush, loop_.pass_time());
        then();
    });
}

/// Runs the before hooks and asks the cache. Gives what is left to send: the operation, a fetch
/// that refreshes the cache, or null.
SHEAF_NOINLINE Ref<RoutedOp> Pipeline::prepare(Ref<RoutedOp> op) {
    if (is_inherited(loop_)) {
        refuse(*op, inherited_error());
        return {};
    }
    if (loop_.closing()) {
        return op;
    }
    if (const auto hooks = router_.with_lifecycle()) {
        run_before_hooks(*hooks, *op);
    }
    auto refresh = op->outcome.resolved ? Ref<RoutedOp>() : cache_.enter(*op);
    if (!op->outcome.resolved) {
        return op;
    }
    completion_.complete_early(*op, !loop_.closing());
    return refresh;
}

void Pipeline::enqueue(std::span<State* const> ops, const WorkGuard* guard) {
    if (open_ticks != nullptr && guard == nullptr && ticks_.hold(ops)) {
        return;
    }
    if (const auto refusal = loop_.submit(ops, guard != nullptr)) {
        for (State* op : ops) {
            refuse(*Ref<RoutedOp>::adopt(&RoutedOp::of(*op)), *refusal, !loop_.closing());
        }
    }
}

void Pipeline::admit(std::span<State* const> ops, Time now) {
    if (has_new_rules_) {
        const std::lock_guard lock(rules_mutex_);
        has_new_rules_ = false;
        batcher_.configure(new_rules_, now);
    }
    admitted_any_ = !ops.empty();
    dispatcher_.admit(ops, now);
}

bool Pipeline::work(Time now, bool closing) {
    if (closing) {
        batcher_.flush(FlushReason::close, now);
    }
    // Handlers that are ready on the host's executor run before the next pass, and may add more.
    const bool tick_goes_on = !loop_.has_own_thread() && admitted_any_ && batcher_.awaits_tick() &&
                              ++tick_passes_ < longest_tick;
    if (!tick_goes_on) {
        tick_passes_ = 0;
        batcher_.end_tick(now);
    }
    dispatcher_.work(now);
    return tick_goes_on;
}

}  // namespace sheaf::detail
