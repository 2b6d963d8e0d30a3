// Queues operations, and says when which of them leave together.
#pragma once

#include "batch/deadlines.hpp"
#include "batch/key_order.hpp"
#include "batch/lane.hpp"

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
    void reserve(std::size_t count) { order_.reserve(count); }
    void expect_add(const Op& op) const noexcept { order_.expect_entry(op, default_lane_); }
    void expect_remove(const Op& op) const noexcept { order_.expect_leave(op); }

    Added add(Op& op, Time now);
    void remove(Op& op);

    [[nodiscard]] bool awaits_tick() const noexcept { return !ticking_.empty(); }
    void end_tick(Time now);
    /// Makes the operations that linger for a thread's Tick wait for `end_tick` like any other.
    void stop_lingering() noexcept { ticking_.splice(ticking_.end(), lingering_); }
    void flush(FlushReason reason, Time now);
    /// Flushes the queues whose delay has run out.
    void flush_overdue(Time now);

    [[nodiscard]] bool has_due() const noexcept { return !unqueued_.empty() || !ready_.empty(); }
    /// Fills an empty batch. False if nothing can leave now.
    bool next_batch(Batch& batch);
    /// Takes it out of its batch, and tells whether it was the last.
    bool leave_batch(Op& op);
    /// After `leave_batch`: it waits for those it conflicts with, then leaves in a later wave.
    static void hold(Op& op) noexcept;
    std::uint64_t new_ticket() noexcept { return order_.new_ticket(); }

    /// An operation whose time has run out, or null. It stays one until `stop_clock` or `remove`.
    [[nodiscard]] Op* overdue(Time now) noexcept;
    void stop_clock(Op& op) { deadlines_.remove(op); }
    /// When `flush_overdue` or `overdue` next has work.
    [[nodiscard]] Time next_event() noexcept;

private:
    Lane& lane_for(std::string_view group);
    void follow(Op& op, Op& leader, Time now);
    void enqueue(Op& op, Lane& lane, Time now);
    void schedule(Lane& lane, bool lingers, Time now);
    void set_timer(Lane& lane, Time when);
    void reset_queue(Lane& lane);
    void flush(Lane& lane, FlushReason reason, Time now);
    void start_clock(Op& op, Time deadline);
    void mark_ready(Lane& lane) noexcept;
    void fill(Batch& batch, DueOps& due, const LaneRules& limits);
    void invite(const Op& first);
    void wake_cleared();

    Rules rules_;
    KeyOrder order_;
    Deadlines deadlines_;
    std::uint64_t sequence_ = 0;

    /// The default group's lane is kept, to spare most calls a look-up.
    Lane default_lane_;
    std::map<std::string_view, std::unique_ptr<Lane>> lanes_;
    ListOf<Lane, &Lane::tick_hook> ticking_;
    ListOf<Lane, &Lane::tick_hook> lingering_;
    ListOf<Lane, &Lane::ready_hook> ready_;
    std::set<std::pair<Time, Lane*>> timers_;
    DueOps unqueued_;

    /// Scratch space. `invited_` is a heap with the earliest operation on top.
    std::vector<Op*> cleared_;
    std::vector<Op*> invited_;
};

}  // namespace sheaf::detail
