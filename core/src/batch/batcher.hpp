// Queues operations, and says when which of them leave together.
#pragma once

#include "batch/deadlines.hpp"
#include "batch/group_queue.hpp"
#include "batch/lanes.hpp"
#include "batch/order.hpp"

#include <map>
#include <memory>
#include <set>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf::detail {

/// A state machine with no I/O, no clock and no lock. It owns no operation: each one that `add`
/// accepts must live until its `remove`.
class Batcher {
public:
    enum class Added : std::uint8_t { accepted, follows, above_max_bytes };

    Batcher();

    /// What is queued under the old rules is flushed.
    void configure(Rules rules, Time now);
    [[nodiscard]] const Rules& rules() const noexcept { return rules_; }

    /// Hints, for speed: that many are about to be added; this one will soon be added, or removed.
    void reserve(std::size_t count) { order_.keys().reserve(count); }
    void prefetch_add(const QueuedOp& op) const noexcept {
        order_.keys().prefetch_entry(op, default_queue_);
    }
    void prefetch_remove(const QueuedOp& op) const noexcept { order_.keys().prefetch_leave(op); }

    Added add(QueuedOp& op, const Dependencies& dependencies, Time now);
    /// A create has got its key from a sequence.
    void add_key(QueuedOp& op);
    void remove(QueuedOp& op);
    /// Its caller stops waiting. It stays until `remove`.
    void abandon(QueuedOp& op);
    /// Between these two, the calls of that origin are ordered only as those of different threads.
    /// They nest.
    void suspend_thread_order(std::uint32_t origin) { suspended_.insert(origin); }
    void resume_thread_order(std::uint32_t origin) { suspended_.erase(suspended_.find(origin)); }
    /// Gives the first of those that share its result, or null. `next_follower` leads to the
    /// others, in the order in which they called. Each is still to be removed.
    static QueuedOp* take_followers(QueuedOp& leader) noexcept;

    [[nodiscard]] bool awaits_tick() const noexcept { return !ticking_.empty(); }
    void end_tick(Time now);
    /// Makes the operations of Ticks that were still open wait for `end_tick` like any other.
    void release_open_ticks() noexcept { ticking_.append(in_open_ticks_); }
    void flush(FlushReason reason, Time now);
    /// Flushes the queues whose delay has run out, and the lanes whose turn has come.
    void flush_overdue(Time now);

    [[nodiscard]] bool has_due() const noexcept { return !unqueued_.empty() || !ready_.empty(); }
    /// Fills an empty batch. False if nothing can leave now.
    bool next_batch(Batch& batch, Time now);
    /// Takes it out of its batch, and tells whether it was the last.
    bool leave_batch(QueuedOp& op);
    /// After `leave_batch`: it waits for those it conflicts with, then leaves in a later wave.
    static void hold(QueuedOp& op) noexcept;
    /// For the dispatcher, which knows the hooks that a batch goes to.
    [[nodiscard]] Order& order() noexcept { return order_; }
    [[nodiscard]] Lanes& lanes() noexcept { return lanes_; }

    /// An operation whose time has run out, or null. It stays one until `abandon` or `remove`.
    [[nodiscard]] QueuedOp* overdue(Time now);
    /// When `flush_overdue` or `overdue` next has work.
    [[nodiscard]] Time next_event() noexcept;

private:
    GroupQueue& queue_for(std::string_view group);
    void follow(QueuedOp& op, QueuedOp& leader, Time now);
    void enqueue(QueuedOp& op, GroupQueue& queue, Time now);
    void schedule(GroupQueue& queue, bool in_open_tick, Time now);
    void set_timer(GroupQueue& queue, Time when);
    void reset_queue(GroupQueue& queue);
    void flush(GroupQueue& queue, FlushReason reason, Time now);
    void start_clock(QueuedOp& op, Time deadline);
    void mark_ready(GroupQueue& queue) noexcept;
    void restart_clock(QueuedOp& op, Time deadline);
    bool fill(Batch& batch, DueOps& due, Time now);
    void add_candidates(const QueuedOp& first, std::uint64_t send_id);
    void wake_freed();
    static bool may_share_batch(const QueuedOp& a, const QueuedOp& b) noexcept;

    Rules rules_;
    Order order_;
    std::multiset<std::uint32_t> suspended_;
    Lanes lanes_;
    Deadlines deadlines_;
    std::uint64_t sequence_ = 0;
    std::uint64_t batches_ = 0;

    /// The default group's queue is kept, to spare most calls a look-up.
    GroupQueue default_queue_;
    std::map<std::string_view, std::unique_ptr<GroupQueue>> queues_;
    ListOf<GroupQueue, &GroupQueue::tick_hook> ticking_;
    ListOf<GroupQueue, &GroupQueue::tick_hook> in_open_ticks_;
    ListOf<GroupQueue, &GroupQueue::ready_hook> ready_;
    std::set<std::pair<Time, GroupQueue*>> timers_;
    DueOps unqueued_;

    /// Scratch space. `candidates_` is a heap with the earliest operation on top.
    std::vector<QueuedOp*> freed_;
    std::vector<QueuedOp*> candidates_;
};

}  // namespace sheaf::detail
