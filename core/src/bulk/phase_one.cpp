#include "bulk/phase_one.hpp"

#include "bulk/plain_writes.hpp"
#include "bulk/result_builder.hpp"
#include "dispatch/reservation.hpp"
#include "ops/input.hpp"

#include <algorithm>
#include <iterator>
#include <map>

namespace sheaf::detail {

struct PhaseOne {
    Task<BulkResult> run(std::vector<Request> records) {
        try {
            co_await operation.wait_at_fence();
        } catch (const Error& error) {
            builder.fail(error);
            co_return std::move(builder).result();
        }
        operation.disable_cancellation();
        try {
            co_await number_inserts();
        } catch (const Error& error) {
            if (options.atomic && error.code() == ErrorCode::unsupported) {
                throw;
            }
            builder.fail(error);
            co_return std::move(builder).result();
        }
        std::ranges::move(records, std::back_inserter(draft.writes));
        if (!options.atomic) {
            for (const auto& segment : plan.writes) {
                co_await write_apart(segment);
            }
        } else if (!draft.writes.empty()) {
            co_await write_together();
        }
        co_return std::move(builder).result();
    }

    [[nodiscard]] Job job_for(const Route& hooks, std::vector<Request> requests) const {
        Job job{.hooks = hooks,
                .routing = plan.routing,
                .group = options.group,
                // On counters too, so that a backend without transactions refuses an atomic bulk
                // before it uses up numbers.
                .flags = options.atomic ? std::uint32_t{SHEAF_CALL_ATOMIC} : 0U,
                .timeout = options.timeout,
                .requests = std::move(requests)};
        if (prepare) {
            prepare(job);
        }
        return job;
    }

    Task<void> number_inserts() {
        std::map<const CollectionInfo*, std::int64_t> next;
        for (const auto& segment : plan.counters) {
            auto job = job_for(segment.hooks, {});
            for (const auto* collection : segment.collections) {
                const auto target =
                    std::ranges::find(draft.targets, collection, &BulkDraft::Target::collection);
                job.requests.push_back(
                    reservation(*collection, static_cast<std::int64_t>(target->keyless)));
            }
            const auto counters = co_await operation.run(std::move(job));
            read_counters(*counters.requests, counters.outcomes, next);
        }
        for (const auto position : draft.keyless) {
            auto& insert = draft.writes[position];
            if (const auto counter = next.find(insert.collection); counter != next.end()) {
                assign_sequence_key(insert, plan.routing->sequence(*insert.collection),
                                    counter->second++);
            }
        }
    }

    static void read_counters(const std::vector<Request>& asked,
                              const std::vector<Outcome>& outcomes,
                              std::map<const CollectionInfo*, std::int64_t>& next) {
        for (std::size_t i = 0; i < asked.size(); ++i) {
            if (const auto error = reservation_error(asked[i], outcomes[i])) {
                throw Error(*error);
            }
            next[asked[i].collection] = outcomes[i].number;
        }
    }

    Task<void> write_together() {
        auto job = job_for(plan.writes.front().hooks, std::move(draft.writes));
        const auto written = co_await operation.run(std::move(job));
        builder.count_atomic(*written.requests, written.outcomes);
    }

    Task<void> write_apart(const BulkSegment& segment) {
        std::vector<Request> chosen;
        std::vector<std::size_t> positions;
        for (std::size_t i = 0; i < draft.writes.size(); ++i) {
            auto& write = draft.writes[i];
            if (segment.has(write)) {
                positions.push_back(i);
                // What stays behind keeps its collection, which is all that other segments read.
                chosen.push_back(std::move(write));
            }
        }
        const auto count = [&](const std::vector<Request>& writes,
                               const std::vector<Outcome>& outcomes) {
            for (std::size_t i = 0; i < writes.size(); ++i) {
                builder.count(positions[i], writes[i], outcomes[i]);
            }
        };
        if (segment.hooks.empty()) {
            const auto outcomes = co_await write_plainly(operation, *plan.routing, chosen, options);
            count(chosen, outcomes);
        } else {
            auto job = job_for(segment.hooks, std::move(chosen));
            const auto written = co_await operation.run(std::move(job));
            count(*written.requests, written.outcomes);
        }
    }

    AsyncOperation& operation;
    BulkDraft& draft;
    const Plan& plan;
    const BulkOptions& options;
    const PrepareJob& prepare;
    ResultBuilder builder{draft.writes.size(), draft.keyless};
};

Task<BulkResult> run_phase_one(AsyncOperation& operation, BulkDraft& draft, const Plan& plan,
                               const BulkOptions& options, const PrepareJob& prepare,
                               std::vector<Request> records) {
    PhaseOne phase{operation, draft, plan, options, prepare};
    auto result = co_await phase.run(std::move(records));
    operation.lift_fence();
    co_return result;
}

}  // namespace sheaf::detail
