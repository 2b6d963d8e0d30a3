// The batcher's way out: which of the flushed operations make the next batch.
#include "batch/batcher.hpp"

#include "memory/trim.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

bool earlier(const QueuedOp& a, const QueuedOp& b) noexcept {
    return a.sequence() < b.sequence();
}

bool later_than(const QueuedOp* a, const QueuedOp* b) noexcept {
    return earlier(*b, *a);
}

}  // namespace

bool Batcher::may_share_batch(const QueuedOp& a, const QueuedOp& b) noexcept {
    return a.path == b.path && a.path != Path::alone && a.many_id == b.many_id &&
           a.queue_ == b.queue_;
}

bool Batcher::next_batch(Batch& batch) {
    while (batch.ready.empty() && has_due()) {
        batch.queued = unqueued_.empty();
        if (!batch.queued) {
            fill(batch, unqueued_, GroupRules{});
            continue;
        }
        GroupQueue& queue = ready_.front();
        queue.ready_hook.unlink();
        if (queue.in_flight < queue.rules.max_in_flight) {
            fill(batch, queue.due, queue.rules);
            queue.in_flight += batch.ready.empty() ? 0U : 1U;
            mark_ready(queue);
        }
    }
    if (batch.ready.empty()) {
        return false;
    }
    batch.queue = batch.ready.front()->queue_;
    batch.reason = batch.ready.front()->reason_;
    batch.members = batch.ready.size();
    return true;
}

bool Batcher::leave_batch(QueuedOp& op) {
    Batch& batch = *std::exchange(op.batch_, nullptr);
    if (--batch.members > 0) {
        return false;
    }
    if (batch.queued) {
        --batch.queue->in_flight;
        mark_ready(*batch.queue);
    }
    return true;
}

void Batcher::hold(QueuedOp& op) noexcept {
    op.must_wait_ = true;
    KeyOrder::hold(op);
}

// An operation joins if all that it must follow are gone or in this batch. Those held behind one
// that joins become candidates, so that a hook that applies them in order gets them in one call.
void Batcher::fill(Batch& batch, DueOps& due, const GroupRules& limits) {
    if (!due.woken.empty()) {
        due.woken.sort(earlier);
        due.in_order.merge(due.woken, earlier);
    }
    const auto send_id = order_.new_send_id();
    const QueuedOp* first = nullptr;
    std::size_t bytes = 0;
    while (batch.ready.size() < limits.max_size) {
        QueuedOp* op = due.in_order.empty() ? nullptr : &due.in_order.front();
        if (!candidates_.empty() && (op == nullptr || earlier(*candidates_.front(), *op))) {
            op = candidates_.front();
        }
        if (op == nullptr) {
            break;
        }
        const auto size = limits.max_bytes == unlimited ? 0 : op->payload_bytes();
        if (first != nullptr &&
            (bytes + size > limits.max_bytes || !may_share_batch(*first, *op))) {
            break;
        }
        if (op->stage_ == Stage::candidate) {
            std::ranges::pop_heap(candidates_, later_than);
            candidates_.pop_back();
            op->reason_ = op->path == Path::queued ? FlushReason::wave : op->reason_;
        }
        op->queue_hook_.unlink();
        if (!KeyOrder::try_join(*op, send_id, &cleared_)) {
            KeyOrder::hold(*op);
            continue;
        }
        first = first == nullptr ? op : first;
        bytes += size;
        op->stage_ = Stage::sent;
        op->batch_ = &batch;
        batch.ready.push_back(op);
        if (!cleared_.empty()) {
            add_candidates(*first);
        }
    }
    for (QueuedOp* op : candidates_) {
        op->stage_ = Stage::held;
    }
    clear_and_trim(candidates_);
}

void Batcher::add_candidates(const QueuedOp& first) {
    for (QueuedOp* op : cleared_) {
        if (op->stage_ == Stage::held && !op->must_wait_ && may_share_batch(first, *op)) {
            op->stage_ = Stage::candidate;
            candidates_.push_back(op);
            std::ranges::push_heap(candidates_, later_than);
        }
    }
    clear_and_trim(cleared_);
}

}  // namespace sheaf::detail
