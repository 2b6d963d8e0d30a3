// A lock that operations get in the order in which they ask for it. No thread ever waits for it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

namespace sheaf::detail {

class QueuedOp;
struct GroupQueue;

/// The modes of a database's table lock: IS, IX, S and X. Two requests conflict if one is
/// `exclusive`, or if one is `write_some` and the other `read_all`.
enum class LockMode : std::uint8_t { read_some, write_some, read_all, exclusive };

/// What a lock is on.
struct LockName {
    auto operator<=>(const LockName&) const = default;

    std::uint8_t kind = 0;
    /// Zero if it is for all threads.
    std::uint32_t origin = 0;
    std::uintptr_t subject = 0;
    const GroupQueue* group = nullptr;
};

/// A request is granted once every earlier one that it conflicts with has left. Operations are
/// known by their sequence numbers, and one that may have to wait must enter in that order.
class LockQueue {
public:
    explicit LockQueue(const LockName& name) noexcept : name_(name) {}

    [[nodiscard]] const LockName& name() const noexcept { return name_; }
    [[nodiscard]] bool empty() const noexcept { return (held_modes_ | waiting_modes_) == 0; }
    [[nodiscard]] bool would_grant(LockMode mode) const noexcept {
        return ((held_modes_ | waiting_modes_) & conflicts_of(mode)) == 0;
    }
    /// Whether a request that conflicts with that mode has entered after that operation.
    [[nodiscard]] bool has_conflict_after(std::uint64_t sequence, LockMode mode) const noexcept;

    /// Tells whether the request is granted.
    bool enter(QueuedOp& op, std::uint64_t sequence, LockMode mode) {
        of(mode).latest = std::max(of(mode).latest, sequence);
        if (!would_grant(mode)) {
            wait(op, sequence, mode);
            return false;
        }
        ++of(mode).holders;
        held_modes_ |= bit(mode);
        return true;
    }
    /// Adds to `granted` the operations that get the lock now.
    void leave(std::uint64_t sequence, LockMode mode, bool holds, std::vector<QueuedOp*>& granted) {
        if (holds && --of(mode).holders == 0) {
            held_modes_ &= ~bit(mode);
        }
        if (waiting_modes_ != 0) {
            leave_with_waiters(sequence, mode, granted);
        }
    }

    // An operation that waits may still be sent together with those that it waits for. Operations
    // *join* such a batch or call, known by its `send_id`, in their order.

    /// Whether all earlier requests that it conflicts with have joined.
    [[nodiscard]] bool may_join(std::uint64_t sequence, LockMode mode, std::uint64_t send_id);
    /// If given, `next` gets waiting operations that may join because of this one.
    void join(const QueuedOp& op, LockMode mode, bool holds, std::uint64_t send_id,
              std::vector<QueuedOp*>* next);
    /// The latest to join under that number, or null.
    [[nodiscard]] const QueuedOp* last_joined(std::uint64_t send_id) const noexcept {
        return send_id == send_id_ ? last_joined_ : nullptr;
    }

    /// The latest fence to ask for it. See Order::enter.
    std::uint32_t fence_id = 0;

private:
    using Waiting = std::map<std::uint64_t, QueuedOp*>;

    struct Requests {
        std::size_t holders = 0;
        std::uint64_t latest = 0;
        Waiting waiting;
        /// Under `send_id_`: how many holders have joined, and the first waiting one that has not.
        std::size_t joined = 0;
        Waiting::iterator next;
    };

    static constexpr std::array modes{LockMode::read_some, LockMode::write_some, LockMode::read_all,
                                      LockMode::exclusive};

    static constexpr unsigned bit(LockMode mode) noexcept {
        return 1U << static_cast<unsigned>(mode);
    }
    static constexpr unsigned conflicts_of(LockMode mode) noexcept {
        switch (mode) {
            case LockMode::read_some: return bit(LockMode::exclusive);
            case LockMode::write_some: return bit(LockMode::exclusive) | bit(LockMode::read_all);
            case LockMode::read_all: return bit(LockMode::exclusive) | bit(LockMode::write_some);
            default: return ~0U;
        }
    }
    Requests& of(LockMode mode) noexcept { return requests_[static_cast<std::size_t>(mode)]; }
    /// Whether `test` is true for the requests of any mode that conflicts with this one.
    template <class Test>
    bool any_conflict(LockMode mode, Test test) const;

    void wait(QueuedOp& op, std::uint64_t sequence, LockMode mode);
    void leave_with_waiters(std::uint64_t sequence, LockMode mode, std::vector<QueuedOp*>& granted);
    void begin_send(std::uint64_t send_id) noexcept;

    LockName name_;
    /// A bit for each mode that has such requests.
    unsigned held_modes_ = 0;
    unsigned waiting_modes_ = 0;
    std::array<Requests, modes.size()> requests_;
    std::uint64_t send_id_ = 0;
    const QueuedOp* last_joined_ = nullptr;
};

}  // namespace sheaf::detail
