#include "engine/loop.hpp"

#include "engine/asio_driver.hpp"
#include "engine/engine.hpp"
#include "memory/trim.hpp"

#include <thread>

namespace sheaf::detail {
namespace {

/// How many passes a tick on the host's executor may last, if each brings more operations.
constexpr unsigned longest_tick = 16;

struct Pass {
    const Loop* loop;
    bool lent;
    /// A hook may wait on another store, and so run that one's loop inside its own.
    const Pass* outer;
};

constinit thread_local const Pass* current_pass = nullptr;

}  // namespace

Loop::Loop(Engine& engine, std::unique_ptr<Driver> driver)
    : engine_(engine),
      own_thread_(!driver),
      driver_(driver ? std::move(driver) : make_thread_driver()),
      dispatcher_(engine) {}

Loop::~Loop() = default;

SHEAF_APART std::optional<ErrorCode> Loop::submit(std::span<Op* const> ops, bool part_of_activity) {
    const Lock lock(mutex_);
    if (const auto code = refusal(ops.size()); code && !part_of_activity) {
        return code;
    }
    inbox_.ops.insert(inbox_.ops.end(), ops.begin(), ops.end());
    add_pending(ops.size());
    wake();
    return std::nullopt;
}

void Loop::post(Task task) {
    // Declared before the lock, since the task may hold the last other reference.
    Ref<Context> engine;
    Lock lock(mutex_);
    inbox_.tasks.push_back(std::move(task));
    if (!shut_) {
        return wake();
    }
    engine = Ref<Context>(engine_);
    while (!running_ && has_work()) {
        pass(lock, false);
    }
}

void Loop::defer(Task callback) {
    const Lock lock(mutex_);
    if (shut_) {
        std::thread([engine = Ref<Engine>(engine_), task = std::move(callback)] {
            engine->run_guarded(task);
        }).detach();
        return;
    }
    inbox_.callbacks.push_back(std::move(callback));
    wake();
}

void Loop::configure(Rules rules) {
    const Lock lock(mutex_);
    inbox_.rules = std::make_unique<Rules>(std::move(rules));
    if (pending() > 0) {
        again_ = true;
        wake();
    }
}

std::optional<ErrorCode> Loop::begin_activity() {
    const Lock lock(mutex_);
    const auto code = refusal(1);
    if (!code) {
        ++activities_;
        add_pending(1);
    }
    return code;
}

void Loop::end_activity() {
    const Lock lock(mutex_);
    remove_pending(1);
    if (--activities_ == 0 && closing()) {
        again_ = true;
        wake();
    }
}

SHEAF_APART Time Loop::now() const {
    if (own_thread_) {
        return std::chrono::steady_clock::now();
    }
    const Lock lock(mutex_);
    return clock();
}

bool Loop::on_executor() const {
    for (const Pass* pass = current_pass; pass != nullptr; pass = pass->outer) {
        if (pass->loop == this) {
            return true;
        }
    }
    if (own_thread_) {
        return false;
    }
    const Lock lock(mutex_);
    return driver_ && driver_->running_in_this_thread();
}

// The caller would otherwise sleep while the store's thread wakes: two context switches a call.
void Loop::lend(const State& state) {
    if (!own_thread_) {
        return;
    }
    Lock lock(mutex_);
    while (!running_ && !closing() && !state.ready() && has_own_work()) {
        pass(lock, true);
    }
    if (has_work()) {
        wake();
    }
}

bool Loop::lent() const noexcept {
    return current_pass != nullptr && current_pass->loop == this && current_pass->lent;
}

void Loop::close_soon(Ref<State> closed) {
    Lock lock(mutex_);
    if (shut_) {
        lock.unlock();
        return closed->settle();
    }
    closed_.push_back(std::move(closed));
    begin_close();
}

void Loop::drain() {
    Lock lock(mutex_);
    ++drainers_;
    begin_close();
    while (!shut_ || running_) {
        if (running_) {
            drainers_wake_.wait(lock);
        } else if (has_work() || next_event_ <= clock()) {
            pass(lock, false);
        } else {
            drainers_wake_.wait_for(
                lock, std::min<Time::duration>(next_event_ - clock(), std::chrono::hours(1)));
        }
    }
    --drainers_;
    // Joins the store's own thread.
    const auto driver = std::move(driver_);
    lock.unlock();
}

Loop::Timer Loop::add_timer(Time when, Task task, bool pause) {
    const Timer timer(when, ++timers_added_);
    timers_.emplace(timer, Alarm{std::move(task), pause});
    return timer;
}

bool Loop::has_own_work() const noexcept {
    return again_ || !inbox_.ops.empty() || !inbox_.tasks.empty();
}

bool Loop::has_work() const noexcept {
    return has_own_work() || !inbox_.callbacks.empty();
}

Time Loop::clock() const {
    return driver_ ? driver_->now() : std::chrono::steady_clock::now();
}

std::optional<ErrorCode> Loop::refusal(std::size_t count) const noexcept {
    if (closing()) {
        return ErrorCode::closed;
    }
    if (pending() + count > engine_.limits().pending) {
        return ErrorCode::overloaded;
    }
    return std::nullopt;
}

void Loop::begin_close() {
    if (!closing_.exchange(true)) {
        again_ = true;
        wake();
    }
}

// Whoever ends a pass looks for more work, so there is nothing to do during one.
void Loop::wake() {
    if (running_ || shut_) {
        return;
    }
    if (drainers_ > 0) {
        drainers_wake_.notify_all();
    } else if (!std::exchange(posted_, true)) {
        driver_->post([engine = Ref<Engine>(engine_)] { engine->loop().turn(false); });
    }
}

// On the host's executor each pass is a handler of its own, so that others get their turn.
void Loop::turn(bool alarmed) {
    Lock lock(mutex_);
    if (alarmed) {
        alarm_ = Time::max();
        again_ = !shut_;
    } else {
        posted_ = false;
    }
    while (!running_ && has_work()) {
        pass(lock, false);
        if (!own_thread_ && has_work()) {
            return wake();
        }
    }
}

void Loop::pass(Lock& lock, bool lent) {
    running_ = true;
    again_ = false;
    taken_.ops.swap(inbox_.ops);
    taken_.tasks.swap(inbox_.tasks);
    taken_.rules = std::move(inbox_.rules);
    if (!lent) {
        taken_.callbacks.swap(inbox_.callbacks);
    }
    pass_time_ = clock();
    const bool is_closing = closing();
    const Pass self{this, lent, current_pass};
    current_pass = &self;
    lock.unlock();

    const bool tick_goes_on = work(is_closing);
    const auto next_event = std::min(dispatcher_.batcher().next_event(),
                                     timers_.empty() ? Time::max() : timers_.begin()->first.first);

    lock.lock();
    again_ = again_ || tick_goes_on;
    next_event_ = next_event;
    if (is_closing && !shut_ && activities_ == 0 && dispatcher_.idle() && timers_.empty() &&
        !has_work()) {
        shut_down(lock);
    } else if (!shut_) {
        set_alarm();
    }
    current_pass = self.outer;
    running_ = false;
    if (drainers_ > 0) {
        drainers_wake_.notify_all();
    }
}

/// Tells whether the tick goes on.
bool Loop::work(bool closing) {
    auto& batcher = dispatcher_.batcher();
    if (taken_.rules) {
        batcher.configure(std::move(*std::exchange(taken_.rules, nullptr)), pass_time_);
    }
    const bool added = !taken_.ops.empty();
    dispatcher_.admit(taken_.ops, pass_time_);
    clear_and_trim(taken_.ops);
    run_all(taken_.tasks);
    if (!timers_.empty() || closing) {
        fire_timers(closing);
    }
    if (closing) {
        batcher.flush(FlushReason::close, pass_time_);
    }
    // Handlers that are ready on the host's executor run before the next pass, and may add more.
    const bool goes_on =
        !own_thread_ && added && batcher.awaits_tick() && ++tick_rounds_ < longest_tick;
    if (!goes_on) {
        tick_rounds_ = 0;
        batcher.end_tick(pass_time_);
    }
    dispatcher_.work(pass_time_);
    run_all(taken_.callbacks);
    return goes_on;
}

void Loop::run_all(std::vector<Task>& tasks) {
    for (const auto& task : tasks) {
        engine_.run_guarded(task);
    }
    clear_and_trim(tasks);
}

// Only the pauses that the close finds are cut short. One that is set again would spin.
void Loop::fire_timers(bool closing) {
    const bool cut_pauses = closing && !std::exchange(pauses_cut_, true);
    std::vector<Timer> due;
    for (const auto& [timer, alarm] : timers_) {
        if (timer.first <= pass_time_ || (cut_pauses && alarm.pause)) {
            due.push_back(timer);
        } else if (!cut_pauses) {
            break;
        }
    }
    for (const auto& timer : due) {
        if (const auto node = timers_.extract(timer)) {
            engine_.run_guarded(node.mapped().task);
        }
    }
}

// An alarm that is too early costs one idle pass, so it is never put off. But on the
// host's executor an idle store must leave nothing behind that keeps `run` from returning.
void Loop::set_alarm() {
    if (next_event_ < alarm_ && drainers_ == 0) {
        alarm_ = next_event_;
        driver_->set_alarm(alarm_, [engine = Ref<Engine>(engine_)] { engine->loop().turn(true); });
    } else if (next_event_ == Time::max() && alarm_ != Time::max() && !own_thread_) {
        alarm_ = Time::max();
        driver_->clear_alarm();
    }
}

void Loop::shut_down(Lock& lock) {
    // Plugins finish their open calls as they are destroyed, or later still.
    const auto work_off_inbox = [&] {
        while (has_work()) {
            again_ = false;
            std::swap(taken_, inbox_);
            lock.unlock();
            work(true);
            lock.lock();
        }
    };
    lock.unlock();
    engine_.shut_down();
    lock.lock();
    work_off_inbox();
    shut_ = true;
    driver_->clear_alarm();
    // The host may destroy its executor as soon as the store is closed.
    auto driver = own_thread_ ? nullptr : std::move(driver_);
    const auto closed = std::move(closed_);
    lock.unlock();
    driver.reset();
    for (const auto& state : closed) {
        state->settle();
    }
    lock.lock();
    work_off_inbox();
}

}  // namespace sheaf::detail
