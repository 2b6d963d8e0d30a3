// The way into the queues, and their flushing. batch_filling.cpp has the way out.
#include "batch/batcher.hpp"

#include "memory/trim.hpp"

#include <algorithm>

namespace sheaf::detail {

Batcher::Batcher() {
    default_lane_.group = default_group;
}

void Batcher::configure(Rules rules, Time now) {
    flush(FlushReason::flush, now);
    rules_ = std::move(rules);
    const auto adopt = [this](Lane& lane) {
        lane.rules = rules_.of(lane.group);
        mark_ready(lane);
    };
    adopt(default_lane_);
    for (const auto& [group, lane] : lanes_) {
        adopt(*lane);
    }
}

Batcher::Added Batcher::add(Op& op, Time now) {
    Lane& lane = op.extras ? lane_for(op.group()) : default_lane_;
    op.lane = &lane;
    ++lane.members;
    if (op.path == Path::queued && !(op.is_write ? lane.rules.mutations : lane.rules.fetch)) {
        op.path = Path::alone;
    }
    if (op.item && op.path == Path::queued && op.payload_bytes() > lane.rules.max_bytes) {
        remove(op);
        return Added::above_max_bytes;
    }
    op.sequence = ++sequence_;
    op.queued_at = now;
    if (op.timeout_ms != 0) {
        deadlines_.add(op, now + std::chrono::milliseconds(op.timeout_ms));
    }
    if (Op* leader = order_.enter(op)) {
        follow(op, *leader, now);
        return Added::follows;
    }
    if (op.path == Path::queued) {
        enqueue(op, lane, now);
        return Added::accepted;
    }
    op.stage = Op::Stage::due;
    unqueued_.in_order.push_back(op);
    start_clock(op, later(now, rules_.timeout));
    if (lane.queued > 0 && KeyOrder::waits_for_queue(op)) {
        lane.tick_hook.unlink();
        ticking_.push_back(lane);
    }
    return Added::accepted;
}

void Batcher::remove(Op& op) {
    Lane& lane = *op.lane;
    deadlines_.remove(op);
    op.queue_hook.unlink();
    if (std::exchange(op.stage, Op::Stage::gone) == Op::Stage::queued) {
        lane.queued_bytes -= lane.rules.max_bytes == unlimited ? 0 : op.payload_bytes();
        if (--lane.queued == 0) {
            reset_queue(lane);
        }
    }
    order_.leave(op, cleared_);
    if (!cleared_.empty()) {
        wake_cleared();
    }
    op.lane = nullptr;
    if (--lane.members == 0 && &lane != &default_lane_) {
        lanes_.erase(lanes_.find(lane.group));
    }
}

void Batcher::end_tick(Time now) {
    while (!ticking_.empty()) {
        Lane& lane = ticking_.front();
        flush(lane, lane.rules.delay.count() == 0 ? FlushReason::tick : FlushReason::order, now);
    }
}

void Batcher::flush(FlushReason reason, Time now) {
    stop_lingering();
    while (!ticking_.empty()) {
        flush(ticking_.front(), reason, now);
    }
    while (!timers_.empty()) {
        flush(*timers_.begin()->second, reason, now);
    }
}

void Batcher::flush_overdue(Time now) {
    while (!timers_.empty() && timers_.begin()->first <= now) {
        Lane& lane = *timers_.begin()->second;
        const bool capped = lane.flush_at == lane.latest_flush;
        flush(lane, capped ? FlushReason::max_wait : FlushReason::delay, now);
    }
}

Op* Batcher::overdue(Time now) noexcept {
    Op* op = deadlines_.first();
    return op != nullptr && op->deadline <= now ? op : nullptr;
}

Time Batcher::next_event() noexcept {
    const Op* op = deadlines_.first();
    return std::min(op != nullptr ? op->deadline : Time::max(),
                    timers_.empty() ? Time::max() : timers_.begin()->first);
}

SHEAF_APART Lane& Batcher::lane_for(std::string_view group) {
    if (group == default_group) {
        return default_lane_;
    }
    if (const auto found = lanes_.find(group); found != lanes_.end()) {
        return *found->second;
    }
    auto lane = std::make_unique<Lane>();
    lane->group = group;
    lane->rules = rules_.of(group);
    const std::string_view name = lane->group;
    return *lanes_.emplace(name, std::move(lane)).first->second;
}

void Batcher::follow(Op& op, Op& leader, Time now) {
    op.stage = Op::Stage::following;
    op.leader = &leader;
    op.next_follower = std::exchange(leader.next_follower, &op);
    ++leader.callers;
    if (leader.stage == Op::Stage::queued) {
        schedule(*op.lane, op.lingers, now);
    } else {
        start_clock(op, later(now, rules_.timeout));
    }
}

void Batcher::enqueue(Op& op, Lane& lane, Time now) {
    const auto bytes = lane.rules.max_bytes == unlimited ? 0 : op.payload_bytes();
    if (lane.queued_bytes + bytes > lane.rules.max_bytes) {
        flush(lane, FlushReason::max_bytes, now);
    }
    op.stage = Op::Stage::queued;
    lane.queue.push_back(op);
    lane.queued_bytes += bytes;
    if (++lane.queued >= lane.rules.max_size) {
        flush(lane, FlushReason::max_size, now);
    } else if (lane.queued_bytes >= lane.rules.max_bytes) {
        flush(lane, FlushReason::max_bytes, now);
    } else {
        schedule(lane, op.lingers, now);
    }
}

void Batcher::schedule(Lane& lane, bool lingers, Time now) {
    const auto& rules = lane.rules;
    if (rules.delay.count() == 0) {
        if (!lane.tick_hook.is_linked()) {
            (lingers ? lingering_ : ticking_).push_back(lane);
        } else if (!lingers && !lingering_.empty()) {
            lane.tick_hook.unlink();
            ticking_.push_back(lane);
        }
    } else if (rules.max_wait) {
        lane.latest_flush = std::min(lane.latest_flush, later(now, *rules.max_wait));
        set_timer(lane, std::min(later(now, rules.delay), lane.latest_flush));
    } else if (lane.flush_at == Time::max()) {
        set_timer(lane, later(now, rules.delay));
    }
}

SHEAF_APART void Batcher::set_timer(Lane& lane, Time when) {
    if (when == lane.flush_at) {
        return;
    }
    timers_.erase({lane.flush_at, &lane});
    lane.flush_at = when;
    if (when != Time::max()) {
        timers_.emplace(when, &lane);
    }
}

void Batcher::reset_queue(Lane& lane) {
    lane.queued = 0;
    lane.queued_bytes = 0;
    lane.latest_flush = Time::max();
    lane.tick_hook.unlink();
    set_timer(lane, Time::max());
}

SHEAF_APART void Batcher::flush(Lane& lane, FlushReason reason, Time now) {
    const auto deadline = later(now, rules_.timeout);
    for (auto& op : lane.queue) {
        op.stage = Op::Stage::due;
        op.reason = reason;
        for (Op* caller = &op; caller != nullptr; caller = caller->next_follower) {
            start_clock(*caller, deadline);
        }
    }
    lane.due.in_order.splice(lane.due.in_order.end(), lane.queue);
    reset_queue(lane);
    mark_ready(lane);
}

void Batcher::start_clock(Op& op, Time deadline) {
    if (op.timeout_ms == 0 && !op.answered) {
        deadlines_.add(op, deadline);
    }
}

void Batcher::mark_ready(Lane& lane) noexcept {
    if (!lane.ready_hook.is_linked() && !lane.due.empty() &&
        lane.in_flight < lane.rules.max_in_flight) {
        ready_.push_back(lane);
    }
}

SHEAF_APART void Batcher::wake_cleared() {
    for (Op* op : cleared_) {
        op->queue_hook.unlink();
        if (op->path == Path::queued) {
            op->reason = FlushReason::wave;
            op->lane->due.woken.push_back(*op);
            mark_ready(*op->lane);
        } else {
            unqueued_.woken.push_back(*op);
        }
    }
    clear_and_trim(cleared_);
}

}  // namespace sheaf::detail
