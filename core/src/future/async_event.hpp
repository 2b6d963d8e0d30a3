// How a coroutine on the store's loop waits for a callback.
#pragma once

#include <sheaf/sdk/task.hpp>

#include <coroutine>
#include <utility>

namespace sheaf::detail {

/// Wakes one waiter, or lets the next wait pass.
class AsyncEvent {
public:
    /// The waiter runs inside this call, and may destroy the event.
    void set() {
        if (const auto waiter = std::exchange(waiter_, nullptr)) {
            waiter.resume();
        } else {
            is_set_ = true;
        }
    }

    [[nodiscard]] auto wait() noexcept { return Awaiter(*this); }

private:
    class Awaiter {
    public:
        explicit Awaiter(AsyncEvent& event) noexcept : event_(&event) {}

        [[nodiscard]] bool await_ready() const noexcept {
            return std::exchange(event_->is_set_, false);
        }
        void await_suspend(std::coroutine_handle<> waiter) const noexcept {
            event_->waiter_ = waiter;
        }
        static void await_resume() noexcept {}

    private:
        AsyncEvent* event_;
    };

    std::coroutine_handle<> waiter_;
    bool is_set_ = false;
};

}  // namespace sheaf::detail
