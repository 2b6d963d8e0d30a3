// The dispatcher's way from a plugin's result, a time-out or a cancellation to an outcome.
#include "dispatch/dispatcher.hpp"

namespace sheaf::detail {
namespace {

void time_call(const Call& call, BatchReport& report, Time now) {
    auto& entry = report.calls[call.report_index];
    entry.duration = now - entry.started;
}

std::string_view why_it_ends(const QueuedOp& op, bool with_plugin, ErrorCode code) noexcept {
    const bool cancelled = code == ErrorCode::cancelled;
    if (with_plugin && op.is_write) {
        return cancelled ? "cancelled while the plugin held it, so it may or may not be written"
                         : "no answer in time, so it may or may not be written";
    }
    if (cancelled) {
        return with_plugin ? "cancelled" : "cancelled before it was sent";
    }
    if (with_plugin) {
        return "no answer in time";
    }
    return op.stage() == Stage::held
               ? "time ran out behind an earlier operation that it must not overtake"
               : "time ran out before it was sent";
}

}  // namespace

BatchReport* Dispatcher::report_of(const RoutedOp& op) noexcept {
    return op.batch() != nullptr ? batch_of(op)->report.get() : nullptr;
}

void Dispatcher::collect(Call& call, bool finished) {
    if (finished) {
        return end_call(call, true);
    }
    std::size_t count = 0;
    for (auto index = call.first_open; index < call.requests.size(); ++index) {
        auto& op = RoutedOp::of(call.op(index));
        if (call.take(index)) {
            take_result(call, op, false);
            ++count;
        }
        if (index == call.first_open && op.batch() == nullptr) {
            ++call.first_open;
        }
    }
    count_results(call, count);
    if (call.lane != nullptr && call.resolved == call.requests.size()) {
        end_paced_call(call);
    }
}

void Dispatcher::take_result(Call& call, RoutedOp& op, bool finished) {
    op.route_.step_->passes = false;
    if (auto* report = report_of(op)) {
        ++report->calls[call.report_index].resolved;
        report->operations[op.route_.report_index_].resolved_by = call.report_index;
        time_call(call, *report, loop_.now());
    }
    resolve(op, std::move(call.outcomes[op.route_.call_index_]), finished);
}

void Dispatcher::count_results(Call& call, std::size_t count) {
    recorder_.resolved(*call.hook->counts, call.resolved, count);
    call.resolved += count;
}

// Until now the call's operations were kept, complete or not, since the plugin could read them.
SHEAF_FLATTEN void Dispatcher::end_call(Call& call, bool offered) {
    if (call.lane != nullptr) {
        end_paced_call(call);
    }
    std::size_t count = 0;
    for (std::size_t index = 0; index < call.requests.size(); ++index) {
        if (call.requests.size() > cached_ops && index + 12 < call.requests.size()) {
            prefetch(&RoutedOp::of(call.op(index + 12)));
            batcher_.prefetch_remove(RoutedOp::of(call.op(index + 6)));
        }
        auto& op = RoutedOp::of(call.op(index));
        op.route_.call_ = nullptr;
        if (call.take_or_close(index)) {
            take_result(call, op, true);
            ++count;
        } else if (RoutedBatch* batch = batch_of(op)) {
            if (batch->report) {
                time_call(call, *batch->report, loop_.now());
            }
            if (offered) {
                op.route_.step_++->passes = true;
            }
            batch->ready.push_back(&op);
            schedule(*batch);
        } else {
            if (op.stage() != Stage::removed) {
                end_abandoned(op);
            }
            completion_.release(op);
        }
    }
    count_results(call, count);
    call.release();
}

// A write that was abandoned has kept its place on its key, and may just have landed.
SHEAF_NOINLINE void Dispatcher::end_abandoned(RoutedOp& op) {
    WrittenKeys written;
    written.add(op);
    cache_.invalidate(written);
    batcher_.remove(op);
}

void Dispatcher::resolve(RoutedOp& op, Outcome&& outcome, bool release) {
    if (auto* report = report_of(op); report != nullptr && outcome.error() != nullptr) {
        report->operations[op.route_.report_index_].error = outcome.error()->code();
    }
    leave_batch(op);
    QueuedOp* followers = Batcher::take_followers(op);
    const auto shared = followers != nullptr ? outcome.copy() : Outcome();
    if (op.is_awaited()) {
        completion_.add(op, std::move(outcome), release);
    } else if (release) {
        completion_.release(op);
    }
    batcher_.remove(op);
    routings_.release(op);
    for (; followers != nullptr; followers = followers->next_follower()) {
        auto& follower = RoutedOp::of(*followers);
        if (follower.is_awaited()) {
            follower.meta.adopt(op.meta, [&follower](std::string_view name, bool of_result) {
                return of_result && !follower.given_meta(name);
            });
            completion_.add(follower, shared.copy(), true);
        } else {
            completion_.release(follower);
        }
        batcher_.remove(follower);
    }
}

// One caller stops waiting. The operation that is sent for it goes on while it has others.
SHEAF_NOINLINE void Dispatcher::abandon(RoutedOp& op, ErrorCode code) {
    auto& leader = RoutedOp::of(op.leader());
    const auto& route = leader.route_;
    const bool last = leader.callers() == 1;
    if (last && route.call_ != nullptr && route.call_->withdraw()) {
        end_call(*route.call_, false);
    }
    Call* call = route.call_;
    if (call != nullptr &&
        (last ? call->take_or_close(route.call_index_) : call->take(route.call_index_))) {
        take_result(*call, leader, false);
        return count_results(*call, 1);
    }

    const bool unknown = call != nullptr && op.is_write;
    const auto error = error_about(op, unknown ? ErrorCode::outcome_unknown : code,
                                   why_it_ends(leader, call != nullptr, code),
                                   call != nullptr ? call->hook->instance->name() : "");
    completion_.add(op, Outcome::failure(error), false);
    batcher_.abandon(op);
    if (!last) {
        return;
    }
    if (auto* report = report_of(leader); report != nullptr && call != nullptr) {
        time_call(*call, *report, loop_.now());
        report->operations[route.report_index_].error = error.code();
    }
    if (unknown) {
        leave_batch(leader);
        routings_.release(leader);
    } else {
        resolve(leader, Outcome::failure(error), call == nullptr);
    }
}

}  // namespace sheaf::detail
