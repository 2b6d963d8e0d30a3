// The dispatcher's way from a result, a time-out or a cancellation to an answer.
#include "dispatch/dispatcher.hpp"

#include "engine/engine.hpp"
#include "engine/loop.hpp"
#include "observe/recorder.hpp"

namespace sheaf::detail {
namespace {

BatchReport* report_of(const Op& op) noexcept {
    return op.batch != nullptr ? op.batch->report.get() : nullptr;
}

void time_call(const Call& call, BatchReport& report, Time now) {
    auto& entry = report.calls[call.report_index];
    entry.duration = now - entry.started;
}

std::string_view why_it_ends(const Op& op, ErrorCode code) noexcept {
    const bool cancelled = code == ErrorCode::cancelled;
    if (op.call != nullptr && op.is_write) {
        return cancelled ? "cancelled while the plugin held it, so it may or may not be written"
                         : "no answer in time, so it may or may not be written";
    }
    if (cancelled) {
        return op.call != nullptr ? "cancelled" : "cancelled before it was sent";
    }
    if (op.call != nullptr) {
        return "no answer in time";
    }
    return op.stage == Op::Stage::held
               ? "time ran out behind an earlier operation that it must not overtake"
               : "time ran out before it was sent";
}

}  // namespace

void Dispatcher::collect(Call& call, bool finished) {
    if (finished) {
        return end_call(call, true);
    }
    std::size_t count = 0;
    for (auto index = call.first_open; index < call.requests.size(); ++index) {
        if (call.take(index)) {
            take_result(call, call.op(index), false);
            ++count;
        }
        if (index == call.first_open && call.op(index).batch == nullptr) {
            ++call.first_open;
        }
    }
    note_results(call, count);
}

void Dispatcher::take_result(Call& call, Op& op, bool finished) {
    if (auto* report = report_of(op)) {
        ++report->calls[call.report_index].resolved;
        report->operations[op.report_index].resolved_by = call.report_index;
        time_call(call, *report, engine_.loop().now());
    }
    resolve(op, std::move(call.outcomes[op.call_index]), finished);
}

void Dispatcher::note_results(Call& call, std::size_t count) {
    recorder_.resolved(*call.hook->counts, call.resolved, count);
    call.resolved += count;
}

// Until now the call's operations were kept, answered or not, since the plugin could read them.
SHEAF_FLATTEN void Dispatcher::end_call(Call& call, bool offered) {
    std::size_t count = 0;
    for (std::size_t index = 0; index < call.requests.size(); ++index) {
        if (call.requests.size() > cached_ops && index + 12 < call.requests.size()) {
            prefetch(&call.op(index + 12));
            batcher_.expect_remove(call.op(index + 6));
        }
        Op& op = call.op(index);
        op.call = nullptr;
        if (call.take_or_close(index)) {
            take_result(call, op, true);
            ++count;
        } else if (op.batch != nullptr) {
            if (auto* report = report_of(op)) {
                time_call(call, *report, engine_.loop().now());
            }
            op.step += offered ? 1 : 0;
            op.batch->ready.push_back(&op);
            schedule(*op.batch);
        } else {
            // A write that was given up has kept its place on its key, and may just have landed.
            if (op.stage != Op::Stage::gone) {
                engine_.outdate(*op.collection, op.has_key ? std::optional<std::string_view>(op.key)
                                                           : std::nullopt);
                batcher_.remove(op);
            }
            answers_.retire(op);
        }
    }
    note_results(call, count);
    call.release();
}

void Dispatcher::resolve(Op& op, Outcome&& outcome, bool retire) {
    if (auto* report = report_of(op); report != nullptr && outcome.error() != nullptr) {
        report->operations[op.report_index].error = outcome.error()->code();
    }
    leave_batch(op);
    // Followers are linked latest first, and are answered in the order in which they called.
    Op* followers = nullptr;
    while (Op* follower = op.next_follower) {
        op.next_follower = std::exchange(follower->next_follower, followers);
        followers = follower;
    }
    const auto shared = followers != nullptr ? outcome.copy() : Outcome();
    if (!op.answered) {
        answers_.answer(op, std::move(outcome), retire);
    } else if (retire) {
        answers_.retire(op);
    }
    batcher_.remove(op);
    for (Op* follower = followers; follower != nullptr; follower = follower->next_follower) {
        batcher_.remove(*follower);
        if (follower->answered) {
            answers_.retire(*follower);
        } else {
            follower->notes.adopt(op.notes);
            answers_.answer(*follower, shared.copy(), true);
        }
    }
}

SHEAF_APART void Dispatcher::fail(Op& op, ErrorCode code, std::string_view cause,
                                  std::string_view plugin) {
    resolve(op, Outcome::failure(error_about(op, code, cause, plugin)), true);
}

// One caller stops waiting. The operation that travels for it goes on while it has others.
SHEAF_APART void Dispatcher::give_up(Op& op, ErrorCode code) {
    Op& carrier = op.stage == Op::Stage::following ? *op.leader : op;
    const bool last = carrier.callers == 1;
    if (last && carrier.call != nullptr && carrier.call->withdraw()) {
        end_call(*carrier.call, false);
    }
    Call* call = carrier.call;
    if (call != nullptr &&
        (last ? call->take_or_close(carrier.call_index) : call->take(carrier.call_index))) {
        take_result(*call, carrier, false);
        return note_results(*call, 1);
    }

    const bool unknown = call != nullptr && op.is_write;
    const auto error =
        error_about(op, unknown ? ErrorCode::outcome_unknown : code, why_it_ends(carrier, code),
                    call != nullptr ? call->hook->instance->name() : "");
    answers_.answer(op, Outcome::failure(error), false);
    batcher_.stop_clock(op);
    if (--carrier.callers > 0) {
        return;
    }
    if (auto* report = report_of(carrier); report != nullptr && call != nullptr) {
        time_call(*call, *report, engine_.loop().now());
        report->operations[carrier.report_index].error = error.code();
    }
    if (unknown) {
        leave_batch(carrier);
    } else {
        resolve(carrier, Outcome::failure(error), call == nullptr);
    }
}

}  // namespace sheaf::detail
