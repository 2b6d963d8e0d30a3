// Where operations gather while their backend is busy.
#pragma once

#include "batch/group_queue.hpp"
#include "batch/pacer.hpp"

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>

namespace sheaf::detail {

/// The batches of one group to one plugin entry.
class Lane {
    friend class Lanes;

    Pacer pacer_;
    QueuedOp::List gathered_;
    /// Of all that have gathered since it was last empty, those that have given up too.
    std::size_t count_ = 0;
    std::size_t bytes_ = 0;
    /// Set once they make a full batch.
    std::optional<FlushReason> full_;
    /// Its place among the timers.
    Time leaves_at_ = Time::max();
};

/// A state machine with no clock. `entry` is any number that tells plugin entries apart.
class Lanes {
public:
    [[nodiscard]] bool any_busy() const noexcept { return open_calls_ > 0; }
    /// The lane in which that batch's operations must gather, or null if they may leave now.
    [[nodiscard]] Lane* busy_lane(const Batch& batch, std::uint64_t entry, Time now);
    void gather(Lane& lane, QueuedOp& op);

    /// See Pacer. The lane stays valid until `end_call`.
    Lane& begin_call(const Batch& batch, std::uint64_t entry, std::size_t size, std::size_t workers,
                     Time now);
    void end_call(Lane& lane, std::uint64_t batch, Time begun, Time now);

    /// When `release_due` next has work.
    [[nodiscard]] Time next_event() const noexcept {
        return timers_.empty() ? Time::max() : timers_.begin()->first;
    }
    /// These move the operations of one lane back to their group, and give that; or null if no lane
    /// has any that may leave.
    GroupQueue* release_due(Time now);
    GroupQueue* release_any(FlushReason reason);

private:
    /// Null if all that had gathered have given up.
    GroupQueue* release(Lane& lane, FlushReason reason);
    void set_timer(Lane& lane);

    /// An idle lane stays for a while, for the sake of what its pacer has learnt.
    static constexpr std::size_t idle_lanes = 256;

    std::map<std::pair<std::uint64_t, std::string>, Lane> lanes_;
    std::size_t sweep_at_ = idle_lanes;
    /// The lanes in which operations have gathered.
    std::set<std::pair<Time, Lane*>> timers_;
    std::size_t open_calls_ = 0;
};

}  // namespace sheaf::detail
