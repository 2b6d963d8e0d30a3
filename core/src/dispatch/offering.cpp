// The dispatcher's way from a batch to its hook calls.
#include "dispatch/dispatcher.hpp"

#include "memory/trim.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace sheaf::detail {
namespace {

/// Operations share a call if this is the same for them. Tier 3 has no use for it.
auto call_of(const Op& op, const BoundHook* hook) {
    std::string_view field;
    if (hook->kind == Hook::batch_fetch_by) {
        field = Json(op.arguments())["where"].begin()->value["field"].text();
    }
    return std::tuple(hook, hook->kind == Hook::batch ? nullptr : op.collection,
                      hook->kind == Hook::batch_mutate ? op.type : OpType::find, field);
}

Error unhandled(const Op& op, const Routing& routing) {
    if (op.path == Path::page) {
        return error_about(op, ErrorCode::unsupported, "no hook that takes a cursor resolved it");
    }
    std::string tried;
    for (const HookStep* step = routing.remembered(*op.collection).route(op); step->hook != nullptr;
         ++step) {
        tried += tried.empty() ? "" : ", ";
        tried +=
            step->hook->instance->name() + " (" + std::string(to_string(step->hook->kind)) + ")";
    }
    return error_about(op, ErrorCode::unhandled,
                       tried.empty() ? "no plugin has a hook for it"
                                     : "no plugin resolved it; it was offered to " + tried);
}

}  // namespace

// The earliest tier and plugin goes first. What a hook leaves at once is back in `ready` in time
// to share its next call with the rest of the batch.
void Dispatcher::advance(RoutedBatch& batch) {
    auto& ready = batch.ready;
    while (!ready.empty()) {
        if (batch.may_wait && batcher_.lanes().any_busy()) {
            gather_behind_busy_backends(batch);
        }
        const Routing& routing = *batch.routing;
        auto rank = UINT64_MAX;
        bool one_rank = true;
        bool sorted = true;
        std::uint64_t previous = 0;
        offering_.clear();
        for (QueuedOp* queued : ready) {
            RoutedOp* op = &RoutedOp::of(*queued);
            if (op->batch() != &batch) {
                continue;
            }
            if (next_hook(*op) == nullptr) {
                resolve(*op, Outcome::failure(unhandled(*op, routing)), true);
                continue;
            }
            one_rank = one_rank && (offering_.empty() || next_hook(*op)->rank == rank);
            rank = std::min(rank, next_hook(*op)->rank);
            sorted = sorted && std::exchange(previous, op->sequence()) < op->sequence();
            offering_.push_back(op);
        }
        ready.clear();
        if (!sorted) {
            std::ranges::sort(offering_, {}, &RoutedOp::sequence);
        }
        if (!one_rank) {
            const auto waits = [rank](const RoutedOp* op) { return next_hook(*op)->rank != rank; };
            std::ranges::copy_if(offering_, std::back_inserter(ready), waits);
            std::erase_if(offering_, waits);
        }
        if (!offering_.empty()) {
            offer_in_calls(batch, offering_);
        }
    }
    clear_and_trim(offering_);
    batch.scheduled = false;
}

void Dispatcher::offer_in_calls(RoutedBatch& batch, std::span<RoutedOp* const> ops) {
    const RoutedOp& first = *ops.front();
    const Hook kind = next_hook(first)->kind;
    auto& order = batcher_.order();
    if (tier_number(kind) == 3) {
        // One number for all, so that a run of writes goes out as parallel calls.
        const auto send_id = order.new_send_id();
        for (std::size_t index = 0; index < ops.size(); ++index) {
            offer(batch, ops.subspan(index, 1), send_id);
        }
        return;
    }
    const auto like_first = [&first](const Op* op) {
        return op->collection == first.collection && op->type == first.type;
    };
    if (kind == Hook::batch ||
        (kind != Hook::batch_fetch_by && std::ranges::all_of(ops, like_first))) {
        return offer(batch, ops, order.new_send_id());
    }
    std::map<decltype(call_of(first, nullptr)), std::size_t> places;
    std::vector<std::vector<RoutedOp*>> calls;
    for (RoutedOp* op : ops) {
        const auto place =
            places.try_emplace(call_of(*op, next_hook(*op)), calls.size()).first->second;
        calls.resize(places.size());
        calls[place].push_back(op);
    }
    for (const auto& together : calls) {
        offer(batch, together, order.new_send_id());
    }
}

void Dispatcher::offer(RoutedBatch& batch, std::span<RoutedOp* const> ops, std::uint64_t send_id) {
    const BoundHook& hook = *next_hook(*ops.front());
    const bool ordered = hook.ordered() && tier_number(hook.kind) != 3;
    auto& order = batcher_.order();
    Call* call = nullptr;
    for (RoutedOp* op : ops) {
        if (op->route_.cancel_requested_.load(std::memory_order_relaxed) && op->is_awaited()) {
            abandon(*op, ErrorCode::cancelled);
        }
        if (op->batch() != &batch) {
            continue;
        }
        if (!(ordered ? order.try_join(*op, send_id) : order.try_join_unordered(*op, send_id))) {
            leave_batch(*op);
            Batcher::hold(*op);
            continue;
        }
        if (call == nullptr) {
            call = &Call::acquire(hook);
            call->requests.reserve(ops.size());
            call->deadline = Time::min();
        }
        op->route_.call_ = call;
        op->route_.call_index_ = static_cast<std::uint32_t>(call->requests.size());
        call->requests.push_back(op);
        call->deadline = std::max(call->deadline, op->last_deadline());
    }
    if (call == nullptr) {
        return;
    }
    call->owner = this;
    call->group = batch.queue->group;
    recorder_.offered(*hook.counts, call->requests.size());
    if (batch.report) {
        call->report_index = batch.report->calls.size();
        batch.report->calls.push_back({.plugin = hook.instance->name(),
                                       .hook = hook.kind,
                                       .offered = call->requests.size(),
                                       .started = loop_.now()});
    }
    if (call->start()) {
        end_call(*call, true);
    } else {
        begin_paced_call(batch, *call);
    }
}

}  // namespace sheaf::detail
