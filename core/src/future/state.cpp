#include <sheaf/detail/state.hpp>

#include "future/fork.hpp"
#include "future/time.hpp"

#include <sheaf/sdk/thread.hpp>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <utility>

namespace sheaf::detail {
namespace {

// As the program loads; see future/fork.hpp.
[[maybe_unused]] const auto early_generation = fork_generation();
[[maybe_unused]] const auto& early_state_mutex = fork_safe_mutex<State>();

class Signal {
public:
    void set() {
        {
            const std::lock_guard lock(mutex_);
            is_set_ = true;
        }
        changed_.notify_one();
    }

    bool wait(std::optional<std::chrono::nanoseconds> limit) {
        std::unique_lock lock(mutex_);
        if (limit && *limit < longest_wait) {
            return changed_.wait_for(lock, *limit, [this] { return is_set_; });
        }
        changed_.wait(lock, [this] { return is_set_; });
        return true;
    }

private:
    std::mutex mutex_;
    std::condition_variable changed_;
    bool is_set_ = false;
};

Ref<Context> first_context(const std::vector<Ref<State>>& parts) {
    const auto found = std::ranges::find_if(parts, [](const Ref<State>& part) {
        return part->context() && !is_inherited(*part->context());
    });
    return found == parts.end() ? Ref<Context>() : (*found)->context();
}

}  // namespace

constinit thread_local TickState* open_ticks = nullptr;

Context::Context() noexcept : generation_(fork_generation()) {}

void State::end_ticks() {
    while (open_ticks != nullptr) {
        open_ticks->end();
    }
}

void State::drop_waiters() noexcept {
    for (auto* node = static_cast<Callback::Node*>(waiters_.load()); node != nullptr;) {
        delete std::exchange(node, node->next);
    }
}

// Those who waited for it are the parent's, and are neither run nor destroyed.
bool State::fail_if_inherited() {
    if (!context_ || !is_inherited(*context_)) {
        return false;
    }
    const std::lock_guard lock(fork_safe_mutex<State>());
    if (!ready()) {
        failure_ = std::make_unique<Failure>(
            Failure{{ErrorCode::outcome_unknown,
                     "the call was made before fork(), so only the parent process gets its result"},
                    nullptr});
        waiters_.store(this, std::memory_order_release);
    }
    return true;
}

bool State::block(std::optional<std::chrono::nanoseconds> limit) {
    end_ticks();
    if (poll() || (limit && limit->count() <= 0)) {
        return ready();
    }
    if (context_ && context_->on_executor()) {
        throw Error(ErrorCode::bad_request,
                    "a blocking wait on the store's executor would never end; use async_wait, "
                    "co_await or then, or declare the hook blocking");
    }
    // Running the loop could outlast a limit.
    if (context_ && !limit) {
        context_->run_while_waiting(*this);
        if (ready()) {
            return true;
        }
    }
    const auto signal = std::make_shared<Signal>();
    auto wake = Callback::internal([signal] { signal->set(); });
    return !subscribe(wake) || signal->wait(limit);
}

bool State::subscribe(Callback& task) {
    if (poll()) {
        return false;
    }
    void* head = waiters_.load(std::memory_order_acquire);
    while (head != ready_mark()) {
        task.node()->next = static_cast<Callback::Node*>(head);
        if (waiters_.compare_exchange_weak(head, task.node(), std::memory_order_acq_rel)) {
            static_cast<void>(task.detach());
            return true;
        }
    }
    return false;
}

std::exception_ptr State::exception() const {
    if (!failure_) {
        return nullptr;
    }
    return failure_->thrown ? failure_->thrown : std::make_exception_ptr(failure_->error);
}

void State::complete(const Error& error, std::exception_ptr thrown) {
    failure_ = std::make_unique<Failure>(Failure{error, std::move(thrown)});
    complete();
}

void State::run_guarded(Callback::Node& task, const Ref<Context>& context) noexcept {
    try {
        task.run();
    } catch (...) {
        if (context) {
            context->report_exception(std::current_exception());
        }
    }
}

void State::run_on_spare_thread(Callback task, Ref<Context> context) {
    plugin::start_thread("sheaf-callback", [task = std::move(task), context = std::move(context)] {
        run_guarded(*task.node(), context);
    }).detach();
}

void State::notify(Callback::Node* waiters) noexcept {
    const auto context = context_;
    Callback::Node* oldest = nullptr;
    while (waiters != nullptr) {
        auto* node = std::exchange(waiters, waiters->next);
        node->next = std::exchange(oldest, node);
    }
    while (oldest != nullptr) {
        std::unique_ptr<Callback::Node> node(std::exchange(oldest, oldest->next));
        // A thread that runs the loop while it waits may hold a lock that the callback takes.
        if (!node->internal && context && context->on_waiting_thread()) {
            context->defer([callback = std::move(node)] { callback->run(); });
        } else {
            run_guarded(*node, context);
        }
    }
}

JoinState::JoinState(std::vector<Ref<State>> parts)
    : State(first_context(parts)), parts_(std::move(parts)), missing_(parts_.size() + 1) {}

void JoinState::start() {
    for (const auto& part : parts_) {
        if (part->ready()) {
            arrive();
        } else {
            part->when_ready(
                Callback::internal([self = Ref<JoinState>(*this)] { self->arrive(); }));
        }
    }
    arrive();
}

void JoinState::cancel() {
    for (const auto& part : parts_) {
        part->cancel();
    }
}

void JoinState::arrive() noexcept {
    if (missing_.fetch_sub(1, std::memory_order_acq_rel) == 1) {
        join();
    }
}

Error current_error() {
    try {
        throw;
    } catch (const Error& error) {
        return error;
    } catch (const std::exception& error) {
        return {ErrorCode::bad_request, error.what()};
    } catch (...) {
        return {ErrorCode::bad_request, "something was thrown that is no std::exception"};
    }
}

}  // namespace sheaf::detail
