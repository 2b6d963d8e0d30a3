#include "dispatch/dispatcher.hpp"

#include "memory/trim.hpp"
#include "text/format.hpp"

#include <algorithm>

namespace sheaf::detail {

SHEAF_FLATTEN void Dispatcher::admit(std::span<State* const> ops, Time now) {
    batcher_.reserve(ops.size());
    // As a rule, neighbours are of one collection.
    Routing::Remembered* known = nullptr;
    for (std::size_t index = 0; index < ops.size(); ++index) {
        if (ops.size() > cached_ops && index + 12 < ops.size()) {
            prefetch(&RoutedOp::of(*ops[index + 12]));
            batcher_.prefetch_add(RoutedOp::of(*ops[index + 6]));
        }
        auto& op = RoutedOp::of(*ops[index]);
        completion_.expect();
        if (op.route_.cancel_requested_.load(std::memory_order_relaxed)) {
            const auto error =
                error_about(op, ErrorCode::cancelled, "cancelled before it was sent");
            completion_.add(op, Outcome::failure(error), true);
            continue;
        }
        const Routing& routing = routings_.acquire(op);
        if (known == nullptr || !known->is_for(op)) {
            known = &routing.remembered(*op.collection);
        }
        const auto added = batcher_.add(op, known->dependencies(op), now);
        if (added == Batcher::Added::accepted) {
            op.route_.step_ = op.path != Path::fence ? known->route(op) : nullptr;
            continue;
        }
        routings_.release(op);
        known = nullptr;
        if (added == Batcher::Added::follows) {
            recorder_.deduplicated();
        } else {
            const auto cause =
                fmt::format("it has {} bytes, and batching.max_bytes is {}", op.payload_bytes(),
                            batcher_.rules().of(op.group()).max_bytes);
            completion_.add(op, Outcome::failure(error_about(op, ErrorCode::too_large, cause)),
                            true);
        }
    }
}

void Dispatcher::cancel(RoutedOp& op) {
    if (op.route_.cancel_requested_.exchange(true)) {
        return;
    }
    // One that a Tick still holds is seen to in `admit`.
    loop_.post([this, cancelled = Ref<RoutedOp>(op)] {
        if (cancelled->is_awaited()) {
            abandon(*cancelled, ErrorCode::cancelled);
        }
    });
}

void Dispatcher::lift(RoutedOp& fence) {
    if (fence.is_awaited()) {
        resolve(fence, Outcome::success(), true);
    } else if (fence.stage() != Stage::removed) {
        batcher_.remove(fence);
        completion_.release(fence);
    }
}

void Dispatcher::work(Time now) {
    batcher_.flush_overdue(now);
    while (QueuedOp* op = batcher_.overdue(now)) {
        abandon(RoutedOp::of(*op), ErrorCode::timeout);
    }
    do {
        // Batches drop their stale entries here, before the completion frees what those point to.
        for (std::size_t index = 0; index < scheduled_.size(); ++index) {
            advance(*scheduled_[index]);
        }
        scheduled_.clear();
        end_batches();
        completion_.complete_all();
    } while (batcher_.has_due() && begin_batch(now));
}

bool Dispatcher::begin_batch(Time now) {
    if (spare_.empty()) {
        spare_.push_back(batches_.emplace_back(std::make_unique<RoutedBatch>()).get());
    }
    RoutedBatch& batch = *spare_.back();
    if (!batcher_.next_batch(batch, now)) {
        return false;
    }
    spare_.pop_back();
    if (batch.ready.front()->path == Path::fence) {
        pass_fence(batch);
        return true;
    }
    batch.routing = routings_.of(*batch.ready.front());
    // Here already, so that a batch of which nothing leaves is not counted or reported.
    if (batch.may_wait && batcher_.lanes().any_busy()) {
        gather_behind_busy_backends(batch);
        if (batch.ready.empty()) {
            return true;
        }
        batch.reason = batch.ready.front()->reason();
    }
    record(batch, now);
    ++batches_begun_;
    if (batch.routing->observer()) {
        begin_report(batch, now);
    }
    if (needs_numbers(batch)) {
        number_keyless(batch);
    } else {
        schedule(batch);
    }
    return true;
}

SHEAF_NOINLINE void Dispatcher::pass_fence(RoutedBatch& batch) {
    auto& fence = RoutedOp::of(*batch.ready.front());
    leave_batch(fence);
    batcher_.abandon(fence);
    routings_.release(fence);
    completion_.add(fence, Outcome::success(), false);
}

void Dispatcher::record(const Batch& batch, Time now) {
    recorder_.batch_left(batch.reason, batch.ready.size());
    // Operations arrive in runs that share one reading of the clock.
    for (auto run = batch.ready.begin(); batch.queued && run != batch.ready.end();) {
        const auto since = (*run)->queued_at();
        const auto end = std::partition_point(run, batch.ready.end(), [since](const QueuedOp* op) {
            return op->queued_at() <= since;
        });
        recorder_.queued(now - since, static_cast<std::size_t>(end - run));
        run = end;
    }
}

void Dispatcher::begin_report(RoutedBatch& batch, Time now) const {
    batch.report = std::make_unique<BatchReport>();
    auto& report = *batch.report;
    report.id = batches_begun_;
    report.group = batch.queue->group;
    report.reason = batch.reason;
    report.queued = now - batch.ready.front()->queued_at();
    report.started = now;
    for (QueuedOp* op : batch.ready) {
        RoutedOp::of(*op).route_.report_index_ =
            static_cast<std::uint32_t>(report.operations.size());
        auto& entry = report.operations.emplace_back();
        entry.type = op->type;
        entry.collection = op->collection->name;
        entry.key = op->has_key ? std::optional(op->key) : std::nullopt;
        entry.callers = op->callers();
    }
}

void Dispatcher::schedule(RoutedBatch& batch) {
    if (!std::exchange(batch.scheduled, true)) {
        scheduled_.push_back(&batch);
    }
}

void Dispatcher::leave_batch(RoutedOp& op) {
    RoutedBatch* batch = batch_of(op);
    if (batch != nullptr && batcher_.leave_batch(op)) {
        ended_.push_back(batch);
    }
}

void Dispatcher::end_batches() {
    for (RoutedBatch* batch : ended_) {
        if (const auto report = std::move(batch->report)) {
            report->duration = loop_.now() - report->started;
            loop_.run_guarded([&] { batch->routing->observer()(*report); });
        }
        batch->routing.reset();
        clear_and_trim(batch->ready, spare_.size() < 4 ? 16'384 : 0);
        spare_.push_back(batch);
    }
    ended_.clear();
    if (spare_.size() == batches_.size() && batches_.size() > 256) {
        batches_ = decltype(batches_)();
        spare_ = decltype(spare_)();
    }
}

}  // namespace sheaf::detail
