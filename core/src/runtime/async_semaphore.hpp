// Limits how many coroutines on the store's loop do something at once.
#pragma once

#include "future/async_event.hpp"
#include "runtime/loop.hpp"

#include <cstddef>
#include <list>
#include <memory>

namespace sheaf::detail {

/// Gives its permits in the order in which they were asked for. Only for the loop.
class AsyncSemaphore {
    struct Release {
        void operator()(AsyncSemaphore* semaphore) const { semaphore->release(*loop); }

        Loop* loop;
    };

public:
    /// Destroying it lets the next one through.
    using Permit = std::unique_ptr<AsyncSemaphore, Release>;

    explicit AsyncSemaphore(std::size_t permits) noexcept : free_(permits) {}

    Task<Permit> acquire(Loop& loop) {
        if (free_ > 0) {
            --free_;
        } else {
            AsyncEvent granted;
            waiting_.push_back(&granted);
            co_await granted.wait();
        }
        co_return Permit(this, {&loop});
    }

private:
    void release(Loop& loop) {
        if (waiting_.empty()) {
            ++free_;
            return;
        }
        // Through the loop, so that a long queue does not become a deep stack.
        loop.defer([next = waiting_.front()] { next->set(); });
        waiting_.pop_front();
    }

    std::size_t free_;
    std::list<AsyncEvent*> waiting_;
};

}  // namespace sheaf::detail
