// The dispatcher's way from a batch to its hook calls.
#include "dispatch/dispatcher.hpp"

#include "engine/engine.hpp"
#include "engine/loop.hpp"
#include "memory/trim.hpp"
#include "observe/recorder.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace sheaf::detail {
namespace {

/// Operations share a call if this is the same for them. Tier 3 has no use for it.
auto call_of(const Op& op) {
    const BoundHook* hook = *op.step;
    std::string_view field;
    if (hook->kind == Hook::batch_fetch_by) {
        field = Json(op.arguments())["where"].begin()->value["field"].text();
    }
    return std::tuple(hook, hook->kind == Hook::batch ? nullptr : op.collection,
                      hook->kind == Hook::batch_mutate ? op.type : OpType::find, field);
}

std::string unhandled_cause(const Op& op, const Routing& routing) {
    std::string tried;
    for (const auto* const* step = routing.route(op); *step != nullptr; ++step) {
        tried += tried.empty() ? "" : ", ";
        tried += (*step)->instance->name() + " (" + std::string(to_string((*step)->kind)) + ")";
    }
    return tried.empty() ? "no plugin has a hook for it"
                         : "no plugin resolved it; it was offered to " + tried;
}

Time last_deadline(const Op& op) noexcept {
    auto last = Time::min();
    for (const Op* caller = &op; caller != nullptr; caller = caller->next_follower) {
        last = caller->answered ? last : std::max(last, caller->deadline);
    }
    return last;
}

}  // namespace

// The earliest tier and plugin goes first. What a hook leaves at once is back in `ready` in time
// to share its next call with the rest of the batch.
void Dispatcher::advance(Batch& batch) {
    auto& ready = batch.ready;
    while (!ready.empty()) {
        const Routing& routing = *batch.routing;
        auto rank = UINT64_MAX;
        bool one_rank = true;
        bool sorted = true;
        std::uint64_t previous = 0;
        offering_.clear();
        for (Op* op : ready) {
            if (op->batch != &batch) {
                continue;
            }
            if (op->routing_id != routing.id()) {
                op->routing_id = routing.id();
                op->step = routing.route(*op);
            }
            if (*op->step == nullptr) {
                fail(*op, ErrorCode::unhandled, unhandled_cause(*op, routing));
                continue;
            }
            one_rank = one_rank && (offering_.empty() || (*op->step)->rank == rank);
            rank = std::min(rank, (*op->step)->rank);
            sorted = sorted && std::exchange(previous, op->sequence) < op->sequence;
            offering_.push_back(op);
        }
        ready.clear();
        if (!sorted) {
            std::ranges::sort(offering_, {}, &Op::sequence);
        }
        if (!one_rank) {
            const auto waits = [rank](const Op* op) { return (*op->step)->rank != rank; };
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

void Dispatcher::offer_in_calls(Batch& batch, std::span<Op* const> ops) {
    const Op& first = *ops.front();
    const Hook kind = (*first.step)->kind;
    if (tier_number(kind) == 3) {
        for (std::size_t index = 0; index < ops.size(); ++index) {
            offer(batch, ops.subspan(index, 1));
        }
        return;
    }
    const auto like_first = [&first](const Op* op) {
        return op->collection == first.collection && op->type == first.type;
    };
    if (kind == Hook::batch ||
        (kind != Hook::batch_fetch_by && std::ranges::all_of(ops, like_first))) {
        return offer(batch, ops);
    }
    std::map<decltype(call_of(first)), std::size_t> places;
    std::vector<std::vector<Op*>> calls;
    for (Op* op : ops) {
        const auto place = places.try_emplace(call_of(*op), calls.size()).first->second;
        calls.resize(places.size());
        calls[place].push_back(op);
    }
    for (const auto& together : calls) {
        offer(batch, together);
    }
}

void Dispatcher::offer(Batch& batch, std::span<Op* const> ops) {
    const BoundHook& hook = **ops.front()->step;
    const auto ticket = batcher_.new_ticket();
    Call* call = nullptr;
    for (Op* op : ops) {
        if (op->cancel_requested.load(std::memory_order_relaxed) && !op->answered) {
            give_up(*op, ErrorCode::cancelled);
        }
        if (op->batch != &batch) {
            continue;
        }
        if (hook.ordered() ? !KeyOrder::board(*op, ticket) : !KeyOrder::is_clear(*op)) {
            leave_batch(*op);
            Batcher::hold(*op);
            continue;
        }
        if (call == nullptr) {
            call = &Call::acquire(engine_, hook);
            call->requests.reserve(ops.size());
            call->deadline = Time::min();
        }
        op->call = call;
        op->call_index = static_cast<std::uint32_t>(call->requests.size());
        call->requests.push_back(op);
        call->deadline = std::max(call->deadline, last_deadline(*op));
    }
    if (call == nullptr) {
        return;
    }
    call->owner = this;
    call->group = batch.lane->group;
    recorder_.offered(*hook.counts, call->requests.size());
    if (batch.report) {
        call->report_index = batch.report->calls.size();
        batch.report->calls.push_back({.plugin = hook.instance->name(),
                                       .hook = hook.kind,
                                       .offered = call->requests.size(),
                                       .started = engine_.loop().now()});
    }
    if (call->start()) {
        end_call(*call, true);
    }
}

}  // namespace sheaf::detail
