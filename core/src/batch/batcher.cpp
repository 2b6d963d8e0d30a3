// The way into the queues, and their flushing. batch_filling.cpp has the way out.
#include "batch/batcher.hpp"

#include "memory/hints.hpp"
#include "memory/trim.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

bool is_real_write(const QueuedOp& op) noexcept {
    return op.is_write && op.path != Path::fence;
}

}  // namespace

Batcher::Batcher() {
    default_queue_.group = default_group;
}

void Batcher::configure(Rules rules, Time now) {
    flush(FlushReason::flush, now);
    rules_ = std::move(rules);
    const auto adopt = [this](GroupQueue& queue) {
        queue.rules = rules_.of(queue.group);
        mark_ready(queue);
    };
    adopt(default_queue_);
    for (const auto& [group, queue] : queues_) {
        adopt(*queue);
    }
}

Batcher::Added Batcher::add(QueuedOp& op, const Dependencies& dependencies, Time now) {
    GroupQueue& queue = op.extras ? queue_for(op.group()) : default_queue_;
    op.queue_ = &queue;
    ++queue.members;
    if (op.path == Path::queued && !(op.is_write ? queue.rules.mutations : queue.rules.fetch)) {
        op.path = Path::alone;
    }
    if (op.item && op.path == Path::queued && op.payload_bytes() > queue.rules.max_bytes) {
        remove(op);
        return Added::above_max_bytes;
    }
    op.sequence_ = ++sequence_;
    op.queued_at_ = now;
    if (op.timeout_ms != 0) {
        deadlines_.add(op, now + std::chrono::milliseconds(op.timeout_ms));
    }
    if (!suspended_.empty() && suspended_.contains(op.origin)) {
        op.origin = 0;
    }
    if (QueuedOp* leader = order_.enter(op, dependencies)) {
        follow(op, *leader, now);
        return Added::follows;
    }
    if (op.path == Path::queued) {
        enqueue(op, queue, now);
    } else {
        op.stage_ = Stage::due;
        unqueued_.in_order.push_back(op);
        start_clock(op, later(now, rules_.timeout));
    }
    // No delay may hold up a call that is not queued, or a bulk.
    if ((op.path == Path::queued ? op.behind_fence : Order::waits_for_queue(op)) &&
        queue.waiting_count > 0) {
        ticking_.push_back(queue);
    }
    return Added::accepted;
}

void Batcher::add_key(QueuedOp& op) {
    order_.enter_key(op, freed_);
    wake_freed();
}

void Batcher::remove(QueuedOp& op) {
    GroupQueue& queue = *op.queue_;
    if (op.abandoned_ && is_real_write(op)) {
        --queue.abandoned_writes;
    }
    deadlines_.remove(op);
    op.queue_hook_.unlink();
    if (std::exchange(op.stage_, Stage::removed) == Stage::queued) {
        queue.waiting_bytes -= queue.rules.max_bytes == unlimited ? 0 : op.sent_bytes();
        if (--queue.waiting_count == 0) {
            reset_queue(queue);
        }
    }
    order_.leave(op, freed_);
    if (!freed_.empty()) {
        wake_freed();
    }
    op.queue_ = nullptr;
    if (--queue.members == 0 && &queue != &default_queue_) {
        queues_.erase(queues_.find(queue.group));
    }
}

void Batcher::abandon(QueuedOp& op) {
    op.abandoned_ = true;
    deadlines_.remove(op);
    --op.leader().callers_;
    // One by one, its thread would now go on to its next call.
    if (is_real_write(op)) {
        ++op.queue_->abandoned_writes;
        order_.release_thread(op, freed_);
        wake_freed();
    }
}

QueuedOp* Batcher::take_followers(QueuedOp& leader) noexcept {
    QueuedOp* first = nullptr;
    while (QueuedOp* follower = leader.next_follower_) {
        leader.next_follower_ = std::exchange(follower->next_follower_, first);
        first = follower;
    }
    return first;
}

void Batcher::end_tick(Time now) {
    while (!ticking_.empty()) {
        GroupQueue& queue = ticking_.front();
        flush(queue, queue.rules.delay.count() == 0 ? FlushReason::tick : FlushReason::order, now);
    }
}

void Batcher::flush(FlushReason reason, Time now) {
    release_open_ticks();
    while (!ticking_.empty()) {
        flush(ticking_.front(), reason, now);
    }
    while (!timers_.empty()) {
        flush(*timers_.begin()->second, reason, now);
    }
    while (GroupQueue* queue = lanes_.release_any(reason)) {
        mark_ready(*queue);
    }
}

void Batcher::flush_overdue(Time now) {
    while (!timers_.empty() && timers_.begin()->first <= now) {
        GroupQueue& queue = *timers_.begin()->second;
        const bool capped = queue.flush_at == queue.latest_flush;
        flush(queue, capped ? FlushReason::max_wait : FlushReason::delay, now);
    }
    while (GroupQueue* queue = lanes_.next_event() <= now ? lanes_.release_due(now) : nullptr) {
        mark_ready(*queue);
    }
}

// The store's time-out is for the backend's answer. It does not end a wait behind other operations,
// which have time-outs of their own; but nothing limits the wait behind an abandoned write.
QueuedOp* Batcher::overdue(Time now) {
    for (QueuedOp* op = deadlines_.first(); op != nullptr && op->deadline_ <= now;
         op = deadlines_.first()) {
        const auto stage = op->leader().stage_;
        const bool waits_its_turn =
            stage == Stage::due || (stage == Stage::held && op->queue_->abandoned_writes == 0);
        if (op->timeout_ms != 0 || !waits_its_turn) {
            return op;
        }
        restart_clock(*op, later(now, rules_.timeout));
    }
    return nullptr;
}

Time Batcher::next_event() noexcept {
    const QueuedOp* op = deadlines_.first();
    return std::min({op != nullptr ? op->deadline_ : Time::max(), lanes_.next_event(),
                     timers_.empty() ? Time::max() : timers_.begin()->first});
}

SHEAF_NOINLINE GroupQueue& Batcher::queue_for(std::string_view group) {
    if (group == default_group) {
        return default_queue_;
    }
    if (const auto found = queues_.find(group); found != queues_.end()) {
        return *found->second;
    }
    auto queue = std::make_unique<GroupQueue>();
    queue->group = group;
    queue->rules = rules_.of(group);
    const std::string_view name = queue->group;
    return *queues_.emplace(name, std::move(queue)).first->second;
}

void Batcher::follow(QueuedOp& op, QueuedOp& leader, Time now) {
    op.stage_ = Stage::following;
    op.leader_ = &leader;
    op.next_follower_ = std::exchange(leader.next_follower_, &op);
    ++leader.callers_;
    if (leader.stage_ == Stage::queued) {
        schedule(*op.queue_, op.in_open_tick_, now);
    } else {
        start_clock(op, later(now, rules_.timeout));
    }
}

void Batcher::enqueue(QueuedOp& op, GroupQueue& queue, Time now) {
    const auto bytes = queue.rules.max_bytes == unlimited ? 0 : op.sent_bytes();
    if (queue.waiting_bytes + bytes > queue.rules.max_bytes && queue.waiting_count > 0) {
        flush(queue, FlushReason::max_bytes, now);
    }
    op.stage_ = Stage::queued;
    queue.waiting.push_back(op);
    queue.waiting_bytes += bytes;
    if (++queue.waiting_count >= queue.rules.max_size) {
        flush(queue, FlushReason::max_size, now);
    } else if (queue.waiting_bytes >= queue.rules.max_bytes) {
        flush(queue, FlushReason::max_bytes, now);
    } else {
        schedule(queue, op.in_open_tick_, now);
    }
}

void Batcher::schedule(GroupQueue& queue, bool in_open_tick, Time now) {
    const auto& rules = queue.rules;
    if (rules.delay.count() == 0) {
        if (!queue.tick_hook.is_linked()) {
            (in_open_tick ? in_open_ticks_ : ticking_).push_back(queue);
        } else if (!in_open_tick && !in_open_ticks_.empty()) {
            ticking_.push_back(queue);
        }
    } else if (rules.max_wait) {
        queue.latest_flush = std::min(queue.latest_flush, later(now, *rules.max_wait));
        set_timer(queue, std::min(later(now, rules.delay), queue.latest_flush));
    } else if (queue.flush_at == Time::max()) {
        set_timer(queue, later(now, rules.delay));
    }
}

SHEAF_NOINLINE void Batcher::set_timer(GroupQueue& queue, Time when) {
    if (when == queue.flush_at) {
        return;
    }
    timers_.erase({queue.flush_at, &queue});
    queue.flush_at = when;
    if (when != Time::max()) {
        timers_.emplace(when, &queue);
    }
}

void Batcher::reset_queue(GroupQueue& queue) {
    queue.waiting_count = 0;
    queue.waiting_bytes = 0;
    queue.latest_flush = Time::max();
    queue.tick_hook.unlink();
    set_timer(queue, Time::max());
}

SHEAF_NOINLINE void Batcher::flush(GroupQueue& queue, FlushReason reason, Time now) {
    const auto deadline = later(now, rules_.timeout);
    for (auto& op : queue.waiting) {
        op.stage_ = Stage::due;
        op.reason_ = reason;
        for (QueuedOp* caller = &op; caller != nullptr; caller = caller->next_follower_) {
            start_clock(*caller, deadline);
        }
    }
    queue.due.in_order.append(queue.waiting);
    reset_queue(queue);
    mark_ready(queue);
}

void Batcher::start_clock(QueuedOp& op, Time deadline) {
    if (op.timeout_ms == 0 && !op.abandoned_) {
        deadlines_.add(op, deadline);
    }
}

SHEAF_NOINLINE void Batcher::restart_clock(QueuedOp& op, Time deadline) {
    if (op.timeout_ms == 0 && !op.abandoned_) {
        deadlines_.remove(op);
        deadlines_.add(op, deadline);
    }
}

void Batcher::mark_ready(GroupQueue& queue) noexcept {
    if (!queue.ready_hook.is_linked() && !queue.due.empty() &&
        queue.in_flight < queue.rules.max_in_flight) {
        ready_.push_back(queue);
    }
}

SHEAF_NOINLINE void Batcher::wake_freed() {
    for (QueuedOp* op : freed_) {
        if (op->stage_ != Stage::held || !Order::is_clear(*op)) {
            continue;
        }
        op->stage_ = Stage::due;
        if (op->path == Path::queued) {
            op->reason_ = FlushReason::wave;
            op->queue_->due.woken.push_back(*op);
            mark_ready(*op->queue_);
        } else {
            unqueued_.woken.push_back(*op);
        }
    }
    clear_and_trim(freed_);
}

}  // namespace sheaf::detail
