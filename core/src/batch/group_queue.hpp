// A group's queue, and the batches that leave it.
#pragma once

#include "batch/queued_op.hpp"
#include "batch/rules.hpp"

#include <string>
#include <vector>

namespace sheaf::detail {

/// Flushed operations that wait for a batch.
struct DueOps {
    [[nodiscard]] bool empty() const noexcept { return in_order.empty() && woken.empty(); }

    QueuedOp::List in_order;
    /// No longer held, in any order.
    QueuedOp::List woken;
};

/// It exists only while the group has operations.
struct GroupQueue {
    std::string group;
    GroupRules rules;
    std::size_t members = 0;
    std::size_t in_flight = 0;
    /// Writes that a plugin still holds, though their callers have stopped waiting.
    std::size_t abandoned_writes = 0;

    /// Not yet flushed.
    QueuedOp::List waiting;
    std::size_t waiting_count = 0;
    std::size_t waiting_bytes = 0;
    /// With a delay: when `max_wait` runs out, and when the queue leaves.
    Time latest_flush = Time::max();
    Time flush_at = Time::max();
    DueOps due;

    /// In the batcher's lists of queues to flush when a tick ends, and of queues with a batch to
    /// send.
    ListHook tick_hook;
    ListHook ready_hook;
};

struct Batch {
    /// Valid while the batch has members.
    GroupQueue* queue = nullptr;
    std::uint64_t id = 0;
    FlushReason reason = FlushReason::tick;
    /// Whether it counts against `max_in_flight`.
    bool queued = false;
    /// Whether its calls make a backend busy, and whether it waits for one that is.
    bool adaptive = false;
    bool may_wait = false;
    std::size_t members = 0;
    /// Those that wait to be offered to their next hook; at first, all. An entry whose `batch()` is
    /// no longer this one is stale.
    std::vector<QueuedOp*> ready;
};

}  // namespace sheaf::detail
