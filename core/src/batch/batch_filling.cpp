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

bool is_urgent(FlushReason reason) noexcept {
    using enum FlushReason;
    return reason == max_size || reason == max_bytes || reason == max_wait || reason == flush ||
           reason == close;
}

}  // namespace

bool Batcher::may_share_batch(const QueuedOp& a, const QueuedOp& b) noexcept {
    return a.path == b.path && (a.path == Path::queued || a.path == Path::many) &&
           a.many_id == b.many_id && a.queue_ == b.queue_ && a.routing_id == b.routing_id;
}

bool Batcher::next_batch(Batch& batch, Time now) {
    bool full = false;
    while (batch.ready.empty() && has_due()) {
        batch.queued = unqueued_.empty();
        if (!batch.queued) {
            fill(batch, unqueued_, now);
            continue;
        }
        GroupQueue& queue = ready_.front();
        queue.ready_hook.unlink();
        if (queue.in_flight < queue.rules.max_in_flight) {
            full = fill(batch, queue.due, now);
            queue.in_flight += batch.ready.empty() ? 0U : 1U;
            mark_ready(queue);
        }
    }
    if (batch.ready.empty()) {
        return false;
    }
    batch.id = ++batches_;
    batch.queue = batch.ready.front()->queue_;
    batch.reason = batch.ready.front()->reason_;
    batch.members = batch.ready.size();
    batch.adaptive = batch.queued && batch.queue->rules.adaptive;
    batch.may_wait = batch.adaptive && !full && !is_urgent(batch.ready.front()->reason_) &&
                     !is_urgent(batch.ready.back()->reason_);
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
    op.stage_ = Stage::held;
}

// An operation joins if all that it must follow are gone or in this batch. Those held behind one
// that joins become candidates, so that a hook that applies them in order gets them in one call.
// Tells whether the batch is full.
bool Batcher::fill(Batch& batch, DueOps& due, Time now) {
    if (!due.woken.empty()) {
        due.in_order.merge(due.woken, earlier);
    }
    const auto send_id = order_.new_send_id();
    const QueuedOp* first = nullptr;
    const auto deadline = later(now, rules_.timeout);
    std::size_t bytes = 0;
    bool full = false;
    while (!full) {
        QueuedOp* op = due.in_order.empty() ? nullptr : &due.in_order.front();
        if (!candidates_.empty() && (op == nullptr || earlier(*candidates_.front(), *op))) {
            op = candidates_.front();
        }
        if (op == nullptr || (first != nullptr && !may_share_batch(*first, *op))) {
            break;
        }
        const auto& limits = op->queue_->rules;
        const auto size = limits.max_bytes == unlimited ? 0 : op->sent_bytes();
        if (first != nullptr && bytes + size > limits.max_bytes) {
            full = true;
            break;
        }
        if (op->stage_ == Stage::candidate) {
            std::ranges::pop_heap(candidates_, later_than);
            candidates_.pop_back();
            op->reason_ = op->path == Path::queued ? FlushReason::wave : op->reason_;
        }
        op->queue_hook_.unlink();
        if (!order_.try_join(*op, send_id, &freed_)) {
            op->stage_ = Stage::held;
            continue;
        }
        first = first == nullptr ? op : first;
        bytes += size;
        op->stage_ = Stage::sent;
        op->batch_ = &batch;
        batch.ready.push_back(op);
        full = batch.ready.size() >= limits.max_size;
        // The store's time-out counts from here, if the operation has waited since its flush.
        for (QueuedOp* caller = op; caller != nullptr; caller = caller->next_follower_) {
            if (caller->deadline_ != deadline) {
                restart_clock(*caller, deadline);
            }
        }
        if (!freed_.empty()) {
            add_candidates(*first, send_id);
        }
    }
    for (QueuedOp* op : candidates_) {
        op->stage_ = Stage::held;
    }
    clear_and_trim(candidates_);
    return full;
}

void Batcher::add_candidates(const QueuedOp& first, std::uint64_t send_id) {
    for (QueuedOp* op : freed_) {
        if (op->stage_ == Stage::held && may_share_batch(first, *op) &&
            (!op->must_wait_ || Order::continues_run(*op, send_id))) {
            op->stage_ = Stage::candidate;
            candidates_.push_back(op);
            std::ranges::push_heap(candidates_, later_than);
        }
    }
    clear_and_trim(freed_);
}

}  // namespace sheaf::detail
