// When operations time out.
#pragma once

#include "batch/op_list.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <utility>

namespace sheaf::detail {

/// The store's time-out gives deadlines in rising order, so a list serves. Others need a tree.
class Deadlines {
public:
    void add(Op& op, Time deadline) {
        op.deadline = deadline;
        if (op.timeout_ms == 0 && deadline >= latest_) {
            latest_ = deadline;
            rising_.push_back(op);
        } else {
            others_.emplace(std::pair(deadline, op.sequence), &op);
        }
    }

    void remove(Op& op) {
        if (op.deadline_hook.is_linked()) {
            op.deadline_hook.unlink();
        } else if (op.deadline != Time::max()) {
            others_.erase({op.deadline, op.sequence});
        }
    }

    /// The operation with the earliest deadline, or null.
    [[nodiscard]] Op* first() noexcept {
        Op* listed = rising_.empty() ? nullptr : &rising_.front();
        if (listed == nullptr) {
            latest_ = Time::min();
        }
        if (others_.empty()) {
            return listed;
        }
        Op* other = others_.begin()->second;
        return listed != nullptr && listed->deadline <= other->deadline ? listed : other;
    }

private:
    ListOf<Op, &Op::deadline_hook> rising_;
    Time latest_ = Time::min();
    std::map<std::pair<Time, std::uint64_t>, Op*> others_;
};

}  // namespace sheaf::detail
