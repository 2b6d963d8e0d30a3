// The end of every operation's way: the cache, the after hooks, the statistics, and its future.
#pragma once

#include "dispatch/cache_stage.hpp"
#include "dispatch/router.hpp"

#include <cstddef>
#include <vector>

namespace sheaf::detail {

class Completion {
public:
    Completion(Loop& loop, const Router& router, CacheStage& cache, Recorder& recorder) noexcept
        : loop_(loop), router_(router), cache_(cache), recorder_(recorder) {}

    /// Any thread: completes an operation that has its outcome, and never reached the loop.
    void complete_early(RoutedOp& op, bool with_hooks);

    // The rest is for the loop. It collects outcomes while the state machines work, and completes
    // the operations afterwards, when whatever a callback does can no longer disturb those.

    /// Takes over the reference that was submitted, until `release`.
    void expect() noexcept { ++unresolved_; }
    void add(RoutedOp& op, Outcome&& outcome, bool release) {
        op.outcome = std::move(outcome);
        --unresolved_;
        append(op, true, release);
    }
    /// Nothing refers to it any more. It comes with or after its outcome.
    void release(RoutedOp& op) { append(op, false, true); }

    void complete_all();
    [[nodiscard]] bool idle() const noexcept { return unresolved_ == 0 && entries_.empty(); }

private:
    struct Entry {
        RoutedOp* op;
        bool completes;
        bool releases;
    };

    void append(RoutedOp& op, bool completes, bool releases) {
        auto& entry = entries_.emplace_back();
        entry.op = &op;
        entry.completes = completes;
        entry.releases = releases;
        releasing_ += releases ? 1 : 0;
    }
    void complete(RoutedOp& op, const Routing* hooks, bool on_loop);

    Loop& loop_;
    const Router& router_;
    CacheStage& cache_;
    Recorder& recorder_;
    std::vector<Entry> entries_;
    std::size_t releasing_ = 0;
    std::size_t unresolved_ = 0;
};

}  // namespace sheaf::detail
