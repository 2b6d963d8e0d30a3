// The batcher's way out: which of the flushed operations make the next batch.
#include "batch/batcher.hpp"

#include "memory/trim.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

bool earlier(const Op& a, const Op& b) noexcept {
    return a.sequence < b.sequence;
}

bool sinks_below(const Op* a, const Op* b) noexcept {
    return earlier(*b, *a);
}

bool may_share_batch(const Op& a, const Op& b) noexcept {
    return a.path == b.path && a.path != Path::alone && a.bundle == b.bundle && a.lane == b.lane;
}

}  // namespace

bool Batcher::next_batch(Batch& batch) {
    while (batch.ready.empty() && has_due()) {
        batch.queued = unqueued_.empty();
        if (!batch.queued) {
            fill(batch, unqueued_, LaneRules{});
            continue;
        }
        Lane& lane = ready_.front();
        lane.ready_hook.unlink();
        if (lane.in_flight < lane.rules.max_in_flight) {
            fill(batch, lane.due, lane.rules);
            lane.in_flight += batch.ready.empty() ? 0U : 1U;
            mark_ready(lane);
        }
    }
    if (batch.ready.empty()) {
        return false;
    }
    batch.lane = batch.ready.front()->lane;
    batch.reason = batch.ready.front()->reason;
    batch.members = batch.ready.size();
    return true;
}

bool Batcher::leave_batch(Op& op) {
    Batch& batch = *std::exchange(op.batch, nullptr);
    if (--batch.members > 0) {
        return false;
    }
    if (batch.queued) {
        --batch.lane->in_flight;
        mark_ready(*batch.lane);
    }
    return true;
}

void Batcher::hold(Op& op) noexcept {
    op.solo = true;
    KeyOrder::hold(op);
}

// An operation boards if all that it must follow are gone or in this batch. Those held behind one
// that boards are invited too, so that a hook that applies them in order gets them in one call.
void Batcher::fill(Batch& batch, DueOps& due, const LaneRules& limits) {
    if (!due.woken.empty()) {
        due.woken.sort(earlier);
        due.in_order.merge(due.woken, earlier);
    }
    const auto ticket = order_.new_ticket();
    const Op* first = nullptr;
    std::size_t bytes = 0;
    while (batch.ready.size() < limits.max_size) {
        Op* op = due.in_order.empty() ? nullptr : &due.in_order.front();
        if (!invited_.empty() && (op == nullptr || earlier(*invited_.front(), *op))) {
            op = invited_.front();
        }
        if (op == nullptr) {
            break;
        }
        const auto size = limits.max_bytes == unlimited ? 0 : op->payload_bytes();
        if (first != nullptr &&
            (bytes + size > limits.max_bytes || !may_share_batch(*first, *op))) {
            break;
        }
        if (op->stage == Op::Stage::invited) {
            std::ranges::pop_heap(invited_, sinks_below);
            invited_.pop_back();
            op->reason = op->path == Path::queued ? FlushReason::wave : op->reason;
        }
        op->queue_hook.unlink();
        if (!KeyOrder::board(*op, ticket, &cleared_)) {
            KeyOrder::hold(*op);
            continue;
        }
        first = first == nullptr ? op : first;
        bytes += size;
        op->stage = Op::Stage::sent;
        op->batch = &batch;
        batch.ready.push_back(op);
        if (!cleared_.empty()) {
            invite(*first);
        }
    }
    for (Op* op : invited_) {
        op->stage = Op::Stage::held;
    }
    clear_and_trim(invited_);
}

void Batcher::invite(const Op& first) {
    for (Op* op : cleared_) {
        if (op->stage == Op::Stage::held && !op->solo && may_share_batch(first, *op)) {
            op->stage = Op::Stage::invited;
            invited_.push_back(op);
            std::ranges::push_heap(invited_, sinks_below);
        }
    }
    clear_and_trim(cleared_);
}

}  // namespace sheaf::detail
