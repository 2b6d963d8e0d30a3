// The dispatcher's keys for plain creates in a collection that has a `sequence`.
#include "dispatch/dispatcher.hpp"

#include "dispatch/reservation.hpp"
#include "ops/input.hpp"

#include <algorithm>
#include <map>

namespace sheaf::detail {
namespace {

bool needs_number(const Routing& routing, const Op& op) noexcept {
    return takes_number(op) && !routing.sequence(*op.collection).empty();
}

Error no_number(const Op& op, const Error& cause) {
    return error_about(op, cause.code(), std::string("it got no number: ") + cause.what());
}

}  // namespace

bool Dispatcher::needs_numbers(const RoutedBatch& batch) {
    return batch.routing->has_sequences() && std::ranges::any_of(batch.ready, [&](const Op* op) {
               return needs_number(*batch.routing, *op);
           });
}

// The batch's writes wait for the numbers, so that they still leave together. So do reads that must
// follow them; the other reads go on. Each collection takes one increment of its counter.
Detached Dispatcher::number_keyless(RoutedBatch& batch) {
    // If every caller stops waiting meanwhile, the batch ends and is reused.
    const auto routing = batch.routing;
    std::vector<Ref<RoutedOp>> ops;
    std::map<const CollectionInfo*, std::int64_t> keyless;
    for (QueuedOp* op : std::exchange(batch.ready, {})) {
        if (!op->is_write && Order::is_clear(*op)) {
            batch.ready.push_back(op);
            schedule(batch);
            continue;
        }
        ops.emplace_back(RoutedOp::of(*op));
        if (needs_number(*routing, *op)) {
            ++keyless[op->collection];
        }
    }
    std::vector<Task<JobResult>> reservations;
    for (const auto& [collection, count] : keyless) {
        Job job{.hooks = routing->owners(*collection, Hook::reserve),
                .routing = routing,
                .group = batch.queue->group};
        job.requests.push_back(reservation(*collection, count));
        reservations.push_back(jobs_.run(std::move(job)));
    }
    std::map<const CollectionInfo*, Outcome> next;
    for (auto& pending : reservations) {
        auto result = co_await std::move(pending);
        const auto& request = result.requests->front();
        const auto error = reservation_error(request, result.outcomes.front());
        next[request.collection] =
            error ? Outcome::failure(*error) : result.outcomes.front().copy();
    }

    for (const auto& op : ops) {
        if (op->batch() != &batch) {
            continue;
        }
        if (needs_number(*routing, *op)) {
            auto& reserved = next[op->collection];
            if (const auto* error = reserved.error()) {
                resolve(*op, Outcome::failure(no_number(*op, *error)), true);
                continue;
            }
            assign_sequence_key(*op, routing->sequence(*op->collection), reserved.number++);
            batcher_.add_key(*op);
        }
        batch.ready.push_back(op.get());
        schedule(batch);
    }
}

}  // namespace sheaf::detail
