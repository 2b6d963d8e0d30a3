// Lets tasks through one at a time, in the order in which they asked.
#pragma once

#include "future/async_event.hpp"
#include "runtime/loop.hpp"

#include <deque>
#include <memory>

namespace sheaf::detail {

class AsyncMutex {
    struct Unlock {
        void operator()(AsyncMutex* mutex) const { mutex->unlock(); }
    };

public:
    /// Destroying it lets the next one through.
    using Lock = std::unique_ptr<AsyncMutex, Unlock>;

    explicit AsyncMutex(Loop& loop) noexcept : loop_(&loop) {}

    Task<Lock> lock() {
        if (std::exchange(locked_, true)) {
            AsyncEvent called;
            waiting_.push_back(&called);
            co_await called.wait();
        }
        co_return Lock(this);
    }

private:
    void unlock() {
        if (waiting_.empty()) {
            locked_ = false;
            return;
        }
        // Through the loop, so that a long queue does not become a deep stack.
        loop_->defer([next = waiting_.front()] { next->set(); });
        waiting_.pop_front();
    }

    Loop* loop_;
    std::deque<AsyncEvent*> waiting_;
    bool locked_ = false;
};

}  // namespace sheaf::detail
