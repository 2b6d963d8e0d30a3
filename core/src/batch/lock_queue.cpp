#include "batch/lock_queue.hpp"

#include "batch/queued_op.hpp"
#include "memory/hints.hpp"

#include <algorithm>

namespace sheaf::detail {

template <class Test>
bool LockQueue::any_conflict(LockMode mode, Test test) const {
    return std::ranges::any_of(modes, [&](LockMode other) {
        return (conflicts_of(mode) & bit(other)) != 0 &&
               test(requests_[static_cast<std::size_t>(other)]);
    });
}

bool LockQueue::has_conflict_after(std::uint64_t sequence, LockMode mode) const noexcept {
    return any_conflict(mode,
                        [sequence](const Requests& other) { return other.latest > sequence; });
}

SHEAF_NOINLINE void LockQueue::wait(QueuedOp& op, std::uint64_t sequence, LockMode mode) {
    auto& waiting = of(mode).waiting;
    waiting.emplace_hint(waiting.end(), sequence, &op);
    waiting_modes_ |= bit(mode);
    send_id_ = 0;
}

// A holder that conflicts with a waiting request is always the earlier of the two.
SHEAF_NOINLINE void LockQueue::leave_with_waiters(std::uint64_t sequence, LockMode mode,
                                                  std::vector<QueuedOp*>& granted) {
    send_id_ = 0;
    of(mode).waiting.erase(sequence);
    for (const auto each : modes) {
        auto& own = of(each);
        const auto is_ahead = [&own](const Requests& other) {
            return other.holders > 0 || (!other.waiting.empty() &&
                                         other.waiting.begin()->first < own.waiting.begin()->first);
        };
        while (!own.waiting.empty() && !any_conflict(each, is_ahead)) {
            granted.push_back(own.waiting.begin()->second);
            own.waiting.erase(own.waiting.begin());
            ++own.holders;
            held_modes_ |= bit(each);
        }
        if (own.waiting.empty()) {
            waiting_modes_ &= ~bit(each);
        }
    }
}

void LockQueue::begin_send(std::uint64_t send_id) noexcept {
    if (std::exchange(send_id_, send_id) == send_id) {
        return;
    }
    last_joined_ = nullptr;
    for (auto& requests : requests_) {
        requests.joined = 0;
        requests.next = requests.waiting.begin();
    }
}

bool LockQueue::may_join(std::uint64_t sequence, LockMode mode, std::uint64_t send_id) {
    begin_send(send_id);
    return !any_conflict(mode, [sequence](const Requests& other) {
        return other.joined < other.holders ||
               (other.next != other.waiting.end() && other.next->first < sequence);
    });
}

void LockQueue::join(const QueuedOp& op, LockMode mode, bool holds, std::uint64_t send_id,
                     std::vector<QueuedOp*>* next) {
    if (waiting_modes_ == 0) {
        return;
    }
    begin_send(send_id);
    last_joined_ = &op;
    auto& own = of(mode);
    if (holds) {
        ++own.joined;
    } else if (own.next != own.waiting.end() && own.next->second == &op) {
        ++own.next;
    }
    for (const auto each : modes) {
        const auto& other = of(each);
        if (next != nullptr && other.next != other.waiting.end() &&
            other.next->first > op.sequence() && may_join(other.next->first, each, send_id)) {
            next->push_back(other.next->second);
        }
    }
}

}  // namespace sheaf::detail
