// An operation's way into the loop, and the engine's life. configuring.cpp has the rest.
#include "engine/engine.hpp"

#include "cache/cache.hpp"
#include "dispatch/lifecycle.hpp"
#include "engine/loop.hpp"
#include "engine/ticks.hpp"
#include "observe/recorder.hpp"

#include <sheaf/detail/promise.hpp>

#include <fmt/core.h>

namespace sheaf::detail {

Activity::~Activity() {
    if (engine_) {
        engine_->loop().end_activity();
    }
}

void Op::cancel() {
    if (ready() || cancel_requested.exchange(true)) {
        return;
    }
    auto& loop = Engine::of(context()).loop();
    loop.post([&loop, op = Ref<Op>(*this)] { loop.dispatcher().cancel(*op); });
}

Engine::Engine(std::unique_ptr<Driver> driver)
    : logger_(std::make_shared<Logger>()),
      recorder_(std::make_unique<Recorder>()),
      loop_(std::make_unique<Loop>(*this, std::move(driver))),
      ticks_(std::make_unique<Ticks>(*this)),
      cache_(std::make_unique<Cache>(*this)),
      routing_(std::make_shared<Routing>(Instances(), Config())) {
    limits_ = &all_limits_.emplace_back();
}

Engine::~Engine() = default;

void Engine::submit(Ref<Op> op, const Activity* activity) {
    if (has_lifecycle() || cache_->enabled() || op->policy == FetchPolicy::cache_only) {
        op = prepare(std::move(op));
        if (!op) {
            return;
        }
    }
    Op* const owned = op.detach();
    enqueue({&owned, 1}, activity);
}

void Engine::submit_many(std::vector<Ref<Op>> ops, const Activity* activity) {
    const auto bundle = ++bundles_;
    std::vector<Op*> owned;
    owned.reserve(ops.size());
    for (auto& op : ops) {
        op->path = Path::many;
        op->bundle = bundle;
        if (auto prepared = prepare(std::move(op))) {
            owned.push_back(prepared.detach());
        }
    }
    if (!owned.empty()) {
        enqueue(owned, activity);
    }
}

SHEAF_APART void Engine::refuse(Op& op, const Error& cause) {
    op.outcome = Outcome::failure(error_about(op, cause.code(), cause.what()));
    recorder_->answered_early(op.type, op.outcome.error());
    settle_with_outcome(op);
}

/// Runs the before hooks and asks the cache. Gives what is left to send: the operation, a fetch
/// that refreshes the cache, or null.
SHEAF_APART Ref<Op> Engine::prepare(Ref<Op> op) {
    if (closing()) {
        return op;
    }
    if (has_lifecycle() && is_callers(*op)) {
        run_before_hooks(*this, *routing(), *op);
    }
    if (op->outcome.resolved && op->is_write && has_cache()) {
        cache_->finish(*op);
    }
    auto refresh = op->outcome.resolved ? Ref<Op>() : cache_->begin(*op);
    if (!op->outcome.resolved) {
        return op;
    }
    settle_here(*op);
    return refresh;
}

void Engine::enqueue(std::span<Op* const> ops, const Activity* activity) {
    if (open_ticks != nullptr && activity == nullptr && ticks_->hold(ops)) {
        return;
    }
    const auto refusal = loop_->submit(ops, activity != nullptr);
    if (!refusal) {
        return;
    }
    for (Op* refused : ops) {
        const auto op = Ref<Op>::adopt(refused);
        op->outcome = Outcome::failure(error_about(*op, *refusal, why_refused(*refusal)));
        if (op->cache_clock != 0) {
            cache_->finish(*op);
        }
        settle_here(*op);
    }
}

SHEAF_APART void Engine::settle_here(Op& op) {
    if (has_lifecycle() && is_callers(op) && !closing()) {
        run_after_hooks(*this, *routing(), op);
    }
    if (!op.background) {
        recorder_->answered_early(op.type, op.outcome.error());
    }
    settle_with_outcome(op);
}

SHEAF_APART std::string Engine::why_refused(ErrorCode code) const {
    if (code == ErrorCode::closed) {
        return "the store is closed";
    }
    return fmt::format("more operations would be pending than limits.pending, which is {}",
                       limits().pending);
}

Activity Engine::begin_activity() {
    if (const auto refusal = loop_->begin_activity()) {
        throw Error(*refusal, why_refused(*refusal));
    }
    return Activity(Ref<Engine>(*this));
}

void Engine::run(Job job, const Activity& /*activity*/) {
    run_job(*this, std::move(job));
}

void Engine::after(std::chrono::milliseconds delay, Task task, const Activity& /*activity*/) {
    loop_->post([this, delay, later_task = std::move(task)]() mutable {
        loop_->add_timer(later(loop_->pass_time(), delay), std::move(later_task), true);
    });
}

bool Engine::closing() const {
    return loop_->closing();
}

SHEAF_APART void Engine::outdate(const CollectionInfo& collection,
                                 std::optional<std::string_view> key) {
    if (cache_->enabled()) {
        cache_->invalidate(collection, key);
    }
}

bool Engine::has_cache() const noexcept {
    return cache_->enabled();
}

void Engine::close() {
    if (needs_this_thread()) {
        throw Error(
            ErrorCode::bad_request,
            "close() on the store's executor or in a hook would never end; use async_close");
    }
    State::end_ticks();
    ticks_->release_all(true);
    loop_->drain();
}

Future<void> Engine::async_close() {
    const auto closed = make_ref<ValueState<void>>(Ref<Context>(*this));
    ticks_->release_all(true);
    loop_->close_soon(closed);
    return closed->future();
}

bool Engine::on_executor() const {
    return loop_->on_executor();
}

bool Engine::needs_this_thread() const {
    return Call::engine_of_this_thread() == this || on_executor();
}

void Engine::lend(const State& state) {
    loop_->lend(state);
}

bool Engine::lent() const noexcept {
    return loop_->lent();
}

void Engine::defer(Task task) {
    loop_->defer(std::move(task));
}

void Engine::report_exception(const std::exception_ptr& exception) noexcept {
    try {
        std::rethrow_exception(exception);
    } catch (...) {
        logger_->write(LogLevel::error, {},
                       std::string("a callback threw: ") + current_error().what());
    }
}

void Engine::run_guarded(const Task& task) noexcept {
    try {
        task();
    } catch (...) {
        report_exception(std::current_exception());
    }
}

}  // namespace sheaf::detail
