#include "batch/lanes.hpp"

namespace sheaf::detail {

Lane* Lanes::busy_lane(const Batch& batch, std::uint64_t entry, Time now) {
    const auto found = lanes_.find({entry, batch.queue->group});
    if (found == lanes_.end()) {
        return nullptr;
    }
    const Pacer& pacer = found->second.pacer_;
    return pacer.next_departure() <= now || pacer.has(batch.id) ? nullptr : &found->second;
}

void Lanes::gather(Lane& lane, QueuedOp& op) {
    op.stage_ = Stage::gathering;
    lane.gathered_.push_back(op);
    const auto& rules = op.queue_->rules;
    lane.bytes_ += rules.max_bytes == unlimited ? 0 : op.sent_bytes();
    if (++lane.count_ >= rules.max_size || lane.bytes_ >= rules.max_bytes) {
        lane.full_ = lane.count_ >= rules.max_size ? FlushReason::max_size : FlushReason::max_bytes;
    }
    if (lane.count_ == 1 || lane.full_) {
        set_timer(lane);
    }
}

Lane& Lanes::begin_call(const Batch& batch, std::uint64_t entry, std::size_t size,
                        std::size_t workers, Time now) {
    if (lanes_.size() >= sweep_at_) {
        std::erase_if(lanes_, [](const auto& lane) {
            return lane.second.pacer_.idle() && lane.second.count_ == 0;
        });
        sweep_at_ = 2 * lanes_.size() + idle_lanes;
    }
    Lane& lane = lanes_[{entry, batch.queue->group}];
    ++open_calls_;
    lane.pacer_.begin_call(batch.id, size, workers, now);
    set_timer(lane);
    return lane;
}

void Lanes::end_call(Lane& lane, std::uint64_t batch, Time begun, Time now) {
    --open_calls_;
    lane.pacer_.end_call(batch, begun, now);
    set_timer(lane);
}

GroupQueue* Lanes::release_due(Time now) {
    while (next_event() <= now) {
        Lane& lane = *timers_.begin()->second;
        if (GroupQueue* queue = release(lane, lane.full_.value_or(lane.pacer_.reason(now)))) {
            return queue;
        }
    }
    return nullptr;
}

GroupQueue* Lanes::release_any(FlushReason reason) {
    while (!timers_.empty()) {
        if (GroupQueue* queue = release(*timers_.begin()->second, reason)) {
            return queue;
        }
    }
    return nullptr;
}

GroupQueue* Lanes::release(Lane& lane, FlushReason reason) {
    lane.count_ = 0;
    lane.bytes_ = 0;
    lane.full_.reset();
    set_timer(lane);
    GroupQueue* queue = nullptr;
    for (auto& op : lane.gathered_) {
        op.stage_ = Stage::due;
        op.reason_ = reason;
        queue = op.queue_;
    }
    if (queue != nullptr) {
        queue->due.woken.append(lane.gathered_);
    }
    return queue;
}

void Lanes::set_timer(Lane& lane) {
    timers_.erase({lane.leaves_at_, &lane});
    if (lane.count_ > 0) {
        lane.leaves_at_ = lane.full_ ? Time::min() : lane.pacer_.next_departure();
        timers_.emplace(lane.leaves_at_, &lane);
    }
}

}  // namespace sheaf::detail
