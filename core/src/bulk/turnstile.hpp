// Lets flows through one at a time, in the order in which they asked.
#pragma once

#include "bulk/errand.hpp"

#include <deque>
#include <memory>

namespace sheaf::detail {

class Turnstile {
    struct PassOn {
        void operator()(Turnstile* turnstile) const { turnstile->pass_on(); }
    };

public:
    /// Destroying it lets the next one through.
    using Turn = std::unique_ptr<Turnstile, PassOn>;

    explicit Turnstile(Engine& engine) noexcept : engine_(&engine) {}

    Flow<Turn> take() {
        if (std::exchange(taken_, true)) {
            Wakeup called;
            waiting_.push_back(&called);
            co_await called.wait();
        }
        co_return Turn(this);
    }

private:
    void pass_on() {
        if (waiting_.empty()) {
            taken_ = false;
            return;
        }
        // Through the loop, so that a long line does not become a deep stack.
        engine_->defer([next = waiting_.front()] { next->raise(); });
        waiting_.pop_front();
    }

    Engine* engine_;
    std::deque<Wakeup*> waiting_;
    bool taken_ = false;
};

}  // namespace sheaf::detail
