// The dispatcher's part in adaptive batching: it knows which entry an operation goes to next.
#include "dispatch/dispatcher.hpp"

namespace sheaf::detail {

// An individual hook gets a call for each operation anyway, so waiting would gain nothing.
bool Dispatcher::is_paced(const BoundHook* hook) noexcept {
    return hook != nullptr && tier_number(hook->kind) != 3;
}

/// Takes those of `batch.ready` whose next hook is of a busy backend out of the batch, to wait
/// there.
SHEAF_NOINLINE void Dispatcher::gather_behind_busy_backends(RoutedBatch& batch) {
    auto& lanes = batcher_.lanes();
    const BoundHook* asked = nullptr;
    Lane* busy = nullptr;
    std::erase_if(batch.ready, [&](QueuedOp* queued) {
        auto& op = RoutedOp::of(*queued);
        if (op.batch() != &batch || !is_paced(next_hook(op)) || op.route_.step_->passes) {
            return false;
        }
        if (std::exchange(asked, next_hook(op)) != next_hook(op)) {
            busy = lanes.busy_lane(batch, next_hook(op)->instance->serial(), loop_.pass_time());
        }
        if (busy != nullptr) {
            leave_batch(op);
            lanes.gather(*busy, op);
        }
        return busy != nullptr;
    });
}

// A hook that answers before it returns is never busy, and does not get here.
SHEAF_NOINLINE void Dispatcher::begin_paced_call(const RoutedBatch& batch, Call& call) {
    if (batch.adaptive && is_paced(call.hook)) {
        call.batch_id = batch.id;
        call.started = loop_.pass_time();
        call.lane =
            &batcher_.lanes().begin_call(batch, call.hook->instance->serial(), call.requests.size(),
                                         call.hook->worker_count, call.started);
    }
}

SHEAF_NOINLINE void Dispatcher::end_paced_call(Call& call) {
    batcher_.lanes().end_call(*std::exchange(call.lane, nullptr), call.batch_id, call.started,
                              loop_.pass_time());
}

}  // namespace sheaf::detail
