#include "bulk/phase_one.hpp"

#include "bulk/plain_writes.hpp"
#include "bulk/result_builder.hpp"
#include "ops/input.hpp"

#include <algorithm>
#include <iterator>
#include <map>

namespace sheaf::detail {

class PhaseOne {
public:
    PhaseOne(AsyncOperation& operation, BulkDraft& draft, const Plan& plan,
             const BulkOptions& options, const PrepareJob& prepare)
        : operation_(operation),
          draft_(draft),
          plan_(plan),
          options_(options),
          prepare_(prepare),
          result_(draft.writes.size(), draft.keyless) {}

    Task<BulkResult> run(std::vector<Request> records) {
        operation_.disable_cancellation();
        try {
            co_await number_inserts();
        } catch (const Error& error) {
            if (options_.atomic && error.code() == ErrorCode::unsupported) {
                throw;
            }
            result_.fail(error);
            co_return std::move(result_).result();
        }
        std::ranges::move(records, std::back_inserter(draft_.writes));
        if (!options_.atomic) {
            for (const auto& segment : plan_.writes) {
                co_await write_apart(segment);
            }
        } else if (!draft_.writes.empty()) {
            co_await write_together();
        }
        co_return std::move(result_).result();
    }

private:
    [[nodiscard]] Job job_for(const Route& hooks, std::vector<Request> requests) const {
        Job job{.hooks = hooks,
                .routing = plan_.routing,
                .group = options_.group,
                // On counters too, so that a backend without transactions refuses an atomic bulk
                // before it uses up numbers.
                .flags = options_.atomic ? std::uint32_t{SHEAF_CALL_ATOMIC} : 0U,
                .timeout = options_.timeout,
                .requests = std::move(requests)};
        if (prepare_) {
            prepare_(job);
        }
        return job;
    }

    Task<void> number_inserts() {
        std::map<const CollectionInfo*, std::int64_t> next;
        for (const auto& segment : plan_.counters) {
            auto job = job_for(segment.hooks, {});
            for (const auto* collection : segment.collections) {
                const auto target =
                    std::ranges::find(draft_.targets, collection, &BulkDraft::Target::collection);
                job.requests.emplace_back(*collection, OpType::reserve).number =
                    static_cast<std::int64_t>(target->keyless);
            }
            const auto counters = co_await operation_.run(std::move(job));
            read_counters(*counters.requests, counters.outcomes, next);
        }
        for (const auto position : draft_.keyless) {
            auto& insert = draft_.writes[position];
            if (const auto counter = next.find(insert.collection); counter != next.end()) {
                assign_sequence_key(insert, plan_.routing->sequence(*insert.collection),
                                    counter->second++);
            }
        }
    }

    static void read_counters(const std::vector<Request>& asked,
                              const std::vector<Outcome>& outcomes,
                              std::map<const CollectionInfo*, std::int64_t>& next) {
        throw_first_error(outcomes);
        for (std::size_t i = 0; i < asked.size(); ++i) {
            if (!outcomes[i].resolved || outcomes[i].number > INT64_MAX - asked[i].number) {
                throw error_about(asked[i], ErrorCode::plugin, "the plugin gave no usable number");
            }
            next[asked[i].collection] = outcomes[i].number;
        }
    }

    Task<void> write_together() {
        auto job = job_for(plan_.writes.front().hooks, std::move(draft_.writes));
        const auto written = co_await operation_.run(std::move(job));
        result_.count_atomic(*written.requests, written.outcomes);
    }

    Task<void> write_apart(const BulkSegment& segment) {
        std::vector<Request> chosen;
        std::vector<std::size_t> positions;
        for (std::size_t i = 0; i < draft_.writes.size(); ++i) {
            auto& write = draft_.writes[i];
            if (std::ranges::find(segment.collections, write.collection) !=
                segment.collections.end()) {
                positions.push_back(i);
                // What is left behind keeps its collection, which is all that other segments look
                // at.
                chosen.push_back(std::move(write));
            }
        }
        const auto count = [&](const std::vector<Request>& writes,
                               const std::vector<Outcome>& outcomes) {
            for (std::size_t i = 0; i < writes.size(); ++i) {
                result_.count(positions[i], writes[i], outcomes[i]);
            }
        };
        if (segment.hooks.empty()) {
            const auto outcomes = co_await write_plainly(operation_, chosen, options_);
            count(chosen, outcomes);
        } else {
            auto job = job_for(segment.hooks, std::move(chosen));
            const auto written = co_await operation_.run(std::move(job));
            count(*written.requests, written.outcomes);
        }
    }

    AsyncOperation& operation_;
    BulkDraft& draft_;
    const Plan& plan_;
    const BulkOptions& options_;
    const PrepareJob& prepare_;
    ResultBuilder result_;
};

Task<BulkResult> run_phase_one(AsyncOperation& operation, BulkDraft& draft, const Plan& plan,
                               const BulkOptions& options, const PrepareJob& prepare,
                               std::vector<Request> records) {
    PhaseOne phase(operation, draft, plan, options, prepare);
    co_return co_await phase.run(std::move(records));
}

}  // namespace sheaf::detail
