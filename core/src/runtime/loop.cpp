#include "runtime/loop.hpp"

#include "memory/hints.hpp"
#include "memory/trim.hpp"
#include "runtime/thread_driver.hpp"

#include <string>

namespace sheaf::detail {
namespace {

struct Pass {
    const Loop* loop;
    /// Its thread runs the loop while it waits for a future.
    bool waiting;
    /// A hook may wait on another store, and so run that one's loop inside its own.
    const Pass* outer;
};

constinit thread_local const Pass* current_pass = nullptr;

}  // namespace

Loop::Loop(std::unique_ptr<Driver> driver)
    : own_thread_(!driver), driver_(driver ? std::move(driver) : make_thread_driver()) {}

void Loop::operator delete(Loop* loop, std::destroying_delete_t /*tag*/) noexcept {
    if (!is_inherited(*loop)) {
        loop->~Loop();
        ::operator delete(loop);
    }
}

SHEAF_NOINLINE std::optional<Error> Loop::submit(std::span<State* const> ops, bool accepted) {
    const Lock lock(mutex_);
    if (auto error = accepted ? std::nullopt : refusal(ops.size())) {
        return error;
    }
    inbox_.ops.insert(inbox_.ops.end(), ops.begin(), ops.end());
    add_pending(ops.size());
    wake();
    return std::nullopt;
}

void Loop::post(Callback task) {
    if (is_inherited(*this)) {
        return;
    }
    // Declared before the lock, since the task may hold the last other reference.
    Ref<Loop> self;
    Lock lock(mutex_);
    inbox_.tasks.push_back(std::move(task));
    if (!shut_) {
        return wake();
    }
    self = Ref<Loop>(*this);
    while (!running_ && has_work()) {
        pass(lock, false);
    }
}

void Loop::defer(Callback callback) {
    const Lock lock = is_inherited(*this) ? Lock() : Lock(mutex_);
    if (!lock || shut_) {
        return State::run_on_spare_thread(std::move(callback), Ref<Context>(*this));
    }
    inbox_.callbacks.push_back(std::move(callback));
    wake();
}

void Loop::begin_work() {
    throw_if_inherited(*this);
    const Lock lock(mutex_);
    if (const auto error = refusal(1)) {
        throw Error(*error);
    }
    ++guards_;
    add_pending(1);
}

void Loop::end_work() {
    const Lock lock(mutex_);
    remove_pending(1);
    if (--guards_ == 0 && closing()) {
        again_ = true;
        wake();
    }
}

void Loop::resume_close() {
    const Lock lock(mutex_);
    again_ = !shut_;
    wake();
}

SHEAF_NOINLINE Time Loop::now() const {
    if (own_thread_) {
        return std::chrono::steady_clock::now();
    }
    const Lock lock(mutex_);
    return clock();
}

bool Loop::inside_pass() const noexcept {
    for (const Pass* pass = current_pass; pass != nullptr; pass = pass->outer) {
        if (pass->loop == this) {
            return true;
        }
    }
    return false;
}

bool Loop::on_executor() const {
    if (inside_pass()) {
        return true;
    }
    if (own_thread_) {
        return false;
    }
    const Lock lock(mutex_);
    return driver_ && driver_->running_in_this_thread();
}

// The caller would otherwise sleep while the store's thread wakes: two context switches a call.
void Loop::run_while_waiting(const State& state) {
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

bool Loop::on_waiting_thread() const noexcept {
    return current_pass != nullptr && current_pass->loop == this && current_pass->waiting;
}

void Loop::report_exception(const std::exception_ptr& exception) noexcept {
    if (is_inherited(*this)) {
        return;
    }
    try {
        std::rethrow_exception(exception);
    } catch (...) {
        logger_->write(LogLevel::error, {},
                       std::string("a callback threw: ") + current_error().what());
    }
}

void Loop::close_soon(Ref<State> closed) {
    Lock lock(mutex_);
    if (shut_) {
        lock.unlock();
        return closed->complete();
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

bool Loop::has_own_work() const noexcept {
    return again_ || !inbox_.ops.empty() || !inbox_.tasks.empty();
}

bool Loop::has_work() const noexcept {
    return has_own_work() || !inbox_.callbacks.empty();
}

Time Loop::clock() const {
    return driver_ ? driver_->now() : std::chrono::steady_clock::now();
}

std::optional<Error> Loop::refusal(std::size_t count) const {
    if (closing()) {
        return closed_error();
    }
    if (!has_room(count)) {
        return Error(ErrorCode::overloaded,
                     "more operations would be pending than limits.pending, which is " +
                         std::to_string(max_pending_));
    }
    return std::nullopt;
}

void Loop::begin_close() {
    if (!closing_.exchange(true)) {
        host_hooks_.start_reporting();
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
    } else if (!posted_ && driver_->may_post()) {
        posted_ = true;
        driver_->post([self = Ref<Loop>(*this)] { self->on_wake(false); });
    }
}

// On the host's executor each pass is a handler of its own, so that others get their turn.
void Loop::on_wake(bool by_alarm) {
    // A child that runs its copy of the executor must not send the parent's calls again.
    if (is_inherited(*this)) {
        return;
    }
    Lock lock(mutex_);
    if (by_alarm) {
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

void Loop::pass(Lock& lock, bool waiting) {
    running_ = true;
    again_ = false;
    taken_.ops.swap(inbox_.ops);
    taken_.tasks.swap(inbox_.tasks);
    if (!waiting) {
        taken_.callbacks.swap(inbox_.callbacks);
    }
    pass_time_ = clock();
    const bool is_closing = closing();
    const Pass self{this, waiting, current_pass};
    current_pass = &self;
    lock.unlock();

    const bool wants_pass = work(is_closing);
    auto next_event = std::min(client_->next_event(), timers_.next());
    if (is_closing && host_hooks_.any_running()) {
        // An alarm keeps the host's executor from running out of work before the close has ended.
        next_event = std::min(next_event, pass_time_ + std::chrono::hours(1));
    }

    lock.lock();
    again_ = again_ || wants_pass;
    next_event_ = next_event;
    if (is_closing && !shut_ && guards_ == 0 && client_->idle() && timers_.empty() && !has_work() &&
        !host_hooks_.any_running()) {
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

/// Tells whether the client wants another pass.
bool Loop::work(bool closing) {
    client_->admit(taken_.ops, pass_time_);
    clear_and_trim(taken_.ops);
    run_all(taken_.tasks);
    // Only the pauses that the close finds are cut short. One that is set again would spin.
    const bool cut_pauses = closing && !std::exchange(pauses_cut_, true);
    timers_.fire(pass_time_, cut_pauses, [this](const Callback& task) { run_guarded(task); });
    const bool again = client_->work(pass_time_, closing);
    run_all(taken_.callbacks);
    return again;
}

void Loop::run_all(std::vector<Callback>& tasks) {
    for (const auto& task : tasks) {
        run_guarded(task);
    }
    clear_and_trim(tasks);
}

// An alarm that is too early costs one idle pass, so it is never put off. But on the
// host's executor an idle store must leave nothing behind that keeps `run` from returning.
void Loop::set_alarm() {
    if (next_event_ < alarm_ && drainers_ == 0) {
        alarm_ = next_event_;
        driver_->set_alarm(alarm_, [self = Ref<Loop>(*this)] { self->on_wake(true); });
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
    host_hooks_.stop_reporting();
    parts_->shut_down();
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
        state->complete();
    }
    lock.lock();
    work_off_inbox();
}

}  // namespace sheaf::detail
