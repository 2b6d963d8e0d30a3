#include <sheaf/detail/state.hpp>

#include "memory/hot.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <utility>

namespace sheaf::detail {
namespace {

class Signal {
public:
    void raise() {
        {
            const std::lock_guard lock(mutex_);
            raised_ = true;
        }
        changed_.notify_one();
    }

    bool wait(std::optional<std::chrono::nanoseconds> limit) {
        // A longer wait would overflow the clock.
        constexpr std::chrono::hours century(24 * 365 * 100);
        std::unique_lock lock(mutex_);
        if (limit && *limit < century) {
            return changed_.wait_for(lock, *limit, [this] { return raised_; });
        }
        changed_.wait(lock, [this] { return raised_; });
        return true;
    }

private:
    std::mutex mutex_;
    std::condition_variable changed_;
    bool raised_ = false;
};

Ref<Context> first_context(const std::vector<Ref<State>>& parts) {
    const auto found = std::ranges::find_if(
        parts, [](const Ref<State>& part) { return static_cast<bool>(part->context()); });
    return found == parts.end() ? Ref<Context>() : (*found)->context();
}

}  // namespace

void State::drop_waiters() noexcept {
    for (auto* node = static_cast<Task::Node*>(waiters_.load()); node != nullptr;) {
        delete std::exchange(node, node->next);
    }
}

bool State::block(std::optional<std::chrono::nanoseconds> limit) {
    end_ticks();
    if (ready() || (limit && limit->count() <= 0)) {
        return ready();
    }
    if (context_ && context_->on_executor()) {
        throw Error(ErrorCode::bad_request,
                    "a blocking wait on the store's executor would never end; use async_wait, "
                    "co_await or then, or declare the hook blocking");
    }
    // Running the loop could outlast a limit.
    if (context_ && !limit) {
        context_->lend(*this);
        if (ready()) {
            return true;
        }
    }
    const auto signal = std::make_shared<Signal>();
    auto wake = Task::internal([signal] { signal->raise(); });
    return !subscribe(wake) || signal->wait(limit);
}

bool State::subscribe(Task& task) {
    void* head = waiters_.load(std::memory_order_acquire);
    while (head != settled_mark()) {
        task.node()->next = static_cast<Task::Node*>(head);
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

SHEAF_APART void State::settle(const Error& error, std::exception_ptr thrown) {
    failure_ = std::make_unique<Failure>(Failure{error, std::move(thrown)});
    settle();
}

SHEAF_APART void State::notify(Task::Node* waiters) noexcept {
    const auto context = context_;
    Task::Node* oldest = nullptr;
    while (waiters != nullptr) {
        auto* node = std::exchange(waiters, waiters->next);
        node->next = std::exchange(oldest, node);
    }
    while (oldest != nullptr) {
        std::unique_ptr<Task::Node> node(std::exchange(oldest, oldest->next));
        try {
            // A thread that lends itself to the loop may hold a lock that the callback takes.
            if (!node->internal && context && context->lent()) {
                context->defer([callback = std::move(node)] { callback->run(); });
            } else {
                node->run();
            }
        } catch (...) {
            if (context) {
                context->report_exception(std::current_exception());
            }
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
            part->when_ready(Task::internal([self = Ref<JoinState>(*this)] { self->arrive(); }));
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

SHEAF_APART Error current_error() {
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
