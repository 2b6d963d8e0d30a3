// A group's queue, and the batches that leave it.
#pragma once

#include "batch/op_list.hpp"
#include "batch/rules.hpp"

#include <memory>
#include <string>
#include <vector>

namespace sheaf::detail {

class Routing;

/// Flushed operations that wait for a batch.
struct DueOps {
    [[nodiscard]] bool empty() const noexcept { return in_order.empty() && woken.empty(); }

    OpList in_order;
    /// No longer held, in any order.
    OpList woken;
};

/// It exists only while the group has operations.
struct Lane {
    std::string group;
    LaneRules rules;
    std::size_t members = 0;
    std::size_t in_flight = 0;

    OpList queue;
    std::size_t queued = 0;
    std::size_t queued_bytes = 0;
    /// With a delay: when `max_wait` runs out, and when the queue leaves.
    Time latest_flush = Time::max();
    Time flush_at = Time::max();
    DueOps due;

    /// In the batcher's lists of lanes to flush when a tick ends, and of lanes with a batch to
    /// send.
    ListHook tick_hook;
    ListHook ready_hook;
};

struct Batch {
    // Kept by the batcher.
    /// Valid while the batch has members.
    Lane* lane = nullptr;
    FlushReason reason = FlushReason::tick;
    /// Whether it counts against `max_in_flight`.
    bool queued = false;
    std::size_t members = 0;
    /// Those that wait to be offered to their next hook; at first, all. An entry whose `batch` is
    /// no longer this one is stale.
    std::vector<Op*> ready;

    // Kept by the dispatcher.
    bool scheduled = false;
    std::shared_ptr<const Routing> routing;
    std::unique_ptr<BatchReport> report;
};

}  // namespace sheaf::detail
