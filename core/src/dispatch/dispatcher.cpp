#include "dispatch/dispatcher.hpp"

#include "dispatch/numbering.hpp"
#include "engine/engine.hpp"
#include "engine/loop.hpp"
#include "memory/trim.hpp"
#include "observe/recorder.hpp"
#include "ops/intake.hpp"

#include <fmt/core.h>

namespace sheaf::detail {
namespace {

std::unique_ptr<BatchReport> begin_report(const Batch& batch, std::uint64_t id, Time now) {
    auto report = std::make_unique<BatchReport>();
    report->id = id;
    report->group = batch.lane->group;
    report->reason = batch.reason;
    report->queued = now - batch.ready.front()->queued_at;
    report->started = now;
    for (Op* op : batch.ready) {
        op->report_index = static_cast<std::uint32_t>(report->operations.size());
        auto& entry = report->operations.emplace_back();
        entry.type = op->type;
        entry.collection = op->collection->name;
        entry.key = op->has_key ? std::optional(op->key) : std::nullopt;
        entry.callers = op->callers;
    }
    return report;
}

}  // namespace

Dispatcher::Dispatcher(Engine& engine)
    : engine_(engine), recorder_(engine.recorder()), answers_(engine) {}

SHEAF_FLATTEN void Dispatcher::admit(std::span<Op* const> ops, Time now) {
    batcher_.reserve(ops.size());
    for (std::size_t index = 0; index < ops.size(); ++index) {
        if (ops.size() > cached_ops && index + 12 < ops.size()) {
            prefetch(ops[index + 12]);
            batcher_.expect_add(*ops[index + 6]);
        }
        Op* op = ops[index];
        answers_.expect();
        if (op->cancel_requested.load(std::memory_order_relaxed)) {
            const auto error =
                error_about(*op, ErrorCode::cancelled, "cancelled before it was sent");
            answers_.answer(*op, Outcome::failure(error), true);
            continue;
        }
        const auto added = batcher_.add(*op, now);
        if (added == Batcher::Added::follows) {
            recorder_.deduplicated();
        } else if (added == Batcher::Added::above_max_bytes) {
            const auto cause =
                fmt::format("it has {} bytes, and batching.max_bytes is {}", op->payload_bytes(),
                            batcher_.rules().of(op->group()).max_bytes);
            answers_.answer(*op, Outcome::failure(error_about(*op, ErrorCode::too_large, cause)),
                            true);
        }
    }
}

void Dispatcher::cancel(Op& op) {
    // One that a Tick still holds is seen to in `admit`.
    if (!op.answered && op.stage != Op::Stage::fresh) {
        give_up(op, ErrorCode::cancelled);
    }
}

void Dispatcher::work(Time now) {
    batcher_.flush_overdue(now);
    while (Op* op = batcher_.overdue(now)) {
        give_up(*op, ErrorCode::timeout);
    }
    do {
        // Batches drop their stale entries here, before `deliver` frees what those point to.
        for (std::size_t index = 0; index < scheduled_.size(); ++index) {
            advance(*scheduled_[index]);
        }
        scheduled_.clear();
        end_batches();
        answers_.deliver();
    } while (batcher_.has_due() && begin_batch(now));
}

bool Dispatcher::begin_batch(Time now) {
    if (spare_.empty()) {
        spare_.push_back(batches_.emplace_back(std::make_unique<Batch>()).get());
    }
    Batch& batch = *spare_.back();
    if (!batcher_.next_batch(batch)) {
        return false;
    }
    spare_.pop_back();
    recorder_.batch_left(batch, now);
    batch.routing = engine_.routing();
    ++batches_begun_;
    if (batch.routing->observer()) {
        batch.report = begin_report(batch, batches_begun_, now);
    }
    if (batch.routing->has_sequences()) {
        number_keyless(batch);
    } else {
        schedule(batch);
    }
    return true;
}

// The whole batch waits for the numbers, so that it still leaves together and in order.
void Dispatcher::number_keyless(Batch& batch) {
    if (!needs_numbers(*batch.routing, batch.ready)) {
        return schedule(batch);
    }
    std::vector<Ref<Op>> waiting;
    for (Op* op : std::exchange(batch.ready, {})) {
        waiting.emplace_back(*op);
    }
    assign_numbers(engine_, batch.routing, waiting,
                   [this, &batch, waiting](const std::vector<std::optional<Error>>& errors) {
                       for (std::size_t index = 0; index < waiting.size(); ++index) {
                           Op& op = *waiting[index];
                           if (op.batch != &batch) {
                               continue;
                           }
                           if (const auto& error = errors[index]) {
                               resolve(op, Outcome::failure(*error), true);
                           } else {
                               batch.ready.push_back(&op);
                               schedule(batch);
                           }
                       }
                   });
}

void Dispatcher::schedule(Batch& batch) {
    if (!std::exchange(batch.scheduled, true)) {
        scheduled_.push_back(&batch);
    }
}

void Dispatcher::leave_batch(Op& op) {
    Batch* batch = op.batch;
    if (batch != nullptr && batcher_.leave_batch(op)) {
        ended_.push_back(batch);
    }
}

void Dispatcher::end_batches() {
    for (Batch* batch : ended_) {
        if (const auto report = std::move(batch->report)) {
            report->duration = engine_.loop().now() - report->started;
            try {
                batch->routing->observer()(*report);
            } catch (...) {
                engine_.report_exception(std::current_exception());
            }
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
