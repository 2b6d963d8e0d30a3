#include <sheaf/detail/state.hpp>

#include "future/time.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <utility>

namespace sheaf::detail {
namespace {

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
    const auto found = std::ranges::find_if(
        parts, [](const Ref<State>& part) { return static_cast<bool>(part->context()); });
    return found == parts.end() ? Ref<Context>() : (*found)->context();
}

}  // namespace

constinit thread_local TickState* open_ticks = nullptr;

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

void State::notify(Callback::Node* waiters) noexcept {
    const auto context = context_;
    Callback::Node* oldest = nullptr;
    while (waiters != nullptr) {
        auto* node = std::exchange(waiters, waiters->next);
        node->next = std::exchange(oldest, node);
    }
    while (oldest != nullptr) {
        std::unique_ptr<Callback::Node> node(std::exchange(oldest, oldest->next));
        try {
            // A thread that runs the loop while it waits may hold a lock that the callback takes.
            if (!node->internal && context && context->on_waiting_thread()) {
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
