// When operations time out.
#pragma once

#include "batch/queued_op.hpp"

#include <cstdint>
#include <map>
#include <utility>

namespace sheaf::detail {

/// The store's time-out gives deadlines in rising order, so a list serves. Others need a tree.
class Deadlines {
public:
    void add(QueuedOp& op, Time deadline) {
        op.deadline_ = deadline;
        if (op.timeout_ms == 0 && deadline >= latest_) {
            latest_ = deadline;
            rising_.push_back(op);
        } else {
            others_.emplace(std::pair(deadline, op.sequence_), &op);
        }
    }

    void remove(QueuedOp& op) {
        if (op.deadline_hook_.is_linked()) {
            op.deadline_hook_.unlink();
        } else if (op.deadline_ != Time::max()) {
            others_.erase({op.deadline_, op.sequence_});
        }
    }

    /// The operation with the earliest deadline, or null.
    [[nodiscard]] QueuedOp* first() noexcept {
        QueuedOp* listed = rising_.empty() ? nullptr : &rising_.front();
        if (listed == nullptr) {
            latest_ = Time::min();
        }
        if (others_.empty()) {
            return listed;
        }
        QueuedOp* other = others_.begin()->second;
        return listed != nullptr && listed->deadline_ <= other->deadline_ ? listed : other;
    }

private:
    ListOf<QueuedOp, &QueuedOp::deadline_hook_> rising_;
    Time latest_ = Time::min();
    std::map<std::pair<Time, std::uint64_t>, QueuedOp*> others_;
};

}  // namespace sheaf::detail
