// The last stretch of an operation's way: the cache, the after hooks, and its future.
#pragma once

#include "ops/op.hpp"

#include <cstddef>
#include <vector>

namespace sheaf::detail {

class Engine;

/// Collects results while the loop's state machines work, and hands them out afterwards, when
/// whatever a callback does can no longer disturb them. Only for the loop.
class Answers {
public:
    explicit Answers(Engine& engine) noexcept : engine_(engine) {}

    /// Takes over the reference that was submitted, until `retire`.
    void expect() noexcept { ++unanswered_; }
    void answer(Op& op, Outcome&& outcome, bool retire) {
        op.outcome = std::move(outcome);
        op.answered = true;
        --unanswered_;
        add(op, true, retire);
    }
    /// Nothing refers to it any more. It comes with or after its answer.
    void retire(Op& op) { add(op, false, true); }

    void deliver();
    [[nodiscard]] bool all_delivered() const noexcept {
        return unanswered_ == 0 && entries_.empty();
    }

private:
    struct Entry {
        Op* op;
        bool settle;
        bool retire;
    };

    void add(Op& op, bool settle, bool retire) {
        auto& entry = entries_.emplace_back();
        entry.op = &op;
        entry.settle = settle;
        entry.retire = retire;
        retiring_ += retire ? 1 : 0;
    }

    Engine& engine_;
    std::vector<Entry> entries_;
    std::size_t retiring_ = 0;
    std::size_t unanswered_ = 0;
};

/// Settles its future with `op.outcome`.
inline void settle_with_outcome(Op& op) {
    if (const auto* error = op.outcome.error()) {
        op.settle(*error);
    } else {
        op.settle();
    }
}

}  // namespace sheaf::detail
