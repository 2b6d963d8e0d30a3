#include "bulk/phase_one.hpp"

#include "bulk/plain_writes.hpp"
#include "ops/intake.hpp"

#include <algorithm>
#include <iterator>
#include <map>

namespace sheaf::detail {
namespace {

void outdate(Engine& engine, const std::vector<Request>& writes,
             const std::vector<Outcome>& outcomes) {
    if (engine.has_cache()) {
        Touched touched;
        touched.add(writes, outcomes);
        touched.outdate(engine);
    }
}

}  // namespace

class PhaseOne {
public:
    PhaseOne(Errand& errand, BulkDraft& draft, const Plan& plan, const BulkOptions& options,
             const SessionLink& link)
        : errand_(errand),
          draft_(draft),
          plan_(plan),
          options_(options),
          link_(link),
          tally_(draft.writes.size(), draft.keyless) {}

    Flow<BulkResult> run(std::vector<Request> records) {
        errand_.commit_to_it();
        try {
            co_await number_inserts();
        } catch (const Error& error) {
            if (options_.atomic && error.code() == ErrorCode::unsupported) {
                throw;
            }
            tally_.fail(error);
            co_return std::move(tally_).result();
        }
        std::ranges::move(records, std::back_inserter(draft_.writes));
        if (!options_.atomic) {
            for (const auto& leg : plan_.writes) {
                co_await write_apart(leg);
            }
        } else if (!draft_.writes.empty()) {
            co_await write_together();
        }
        co_return std::move(tally_).result();
    }

private:
    [[nodiscard]] Job job_for(const Route& hooks) const {
        Job job;
        job.hooks = hooks;
        job.routing = plan_.routing;
        job.group = options_.group;
        job.timeout = options_.timeout;
        if (hooks.front()->instance != link_.plugin) {
            return job;
        }
        job.hooks.resize(1);
        job.session = link_.number;
        if (link_.touched == nullptr) {
            job.flags = SHEAF_CALL_SKIP_SESSION;
        } else {
            job.on_timeout = link_.on_timeout;
            job.on_late_finish = [tell = link_.on_late_finish](const auto&) { tell(); };
        }
        return job;
    }

    Flow<void> number_inserts() {
        std::map<const CollectionInfo*, std::int64_t> next;
        for (const auto& leg : plan_.counters) {
            auto job = job_for(leg.hooks);
            if (options_.atomic) {
                // So a backend without transactions refuses the bulk before it uses up numbers.
                job.flags |= SHEAF_CALL_ATOMIC;
            }
            for (const auto* collection : leg.collections) {
                const auto target =
                    std::ranges::find(draft_.targets, collection, &BulkDraft::Target::collection);
                job.requests.emplace_back(*collection, OpType::reserve).number =
                    static_cast<std::int64_t>(target->keyless);
            }
            job.on_answer = [&next](const std::vector<Request>& asked,
                                    const std::vector<Outcome>& outcomes) {
                read_counters(asked, outcomes, next);
            };
            co_await errand_.run(std::move(job));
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
        for (const auto& outcome : outcomes) {
            if (const auto* error = outcome.error()) {
                throw Error(*error);
            }
        }
        for (std::size_t i = 0; i < asked.size(); ++i) {
            if (!outcomes[i].resolved || outcomes[i].number > INT64_MAX - asked[i].number) {
                throw error_about(asked[i], ErrorCode::plugin, "the plugin gave no usable number");
            }
            next[asked[i].collection] = outcomes[i].number;
        }
    }

    /// Whatever the answer is, the writes may have landed, or may yet.
    void keep_cache_true(Job& job) const {
        if (link_.touched == nullptr) {
            job.on_late_finish = [engine = draft_.engine](const std::vector<Request>& writes) {
                outdate(*engine, writes, {});
            };
        }
        job.on_answer = [this, read = std::move(job.on_answer)](const std::vector<Request>& writes,
                                                                std::vector<Outcome> outcomes) {
            if (link_.touched != nullptr) {
                link_.touched->add(writes, outcomes);
            } else {
                outdate(errand_.engine(), writes, outcomes);
            }
            read(writes, std::move(outcomes));
        };
    }

    Flow<void> write_together() {
        auto job = job_for(plan_.writes.front().hooks);
        job.flags |= SHEAF_CALL_ATOMIC;
        job.requests = std::move(draft_.writes);
        job.on_answer = [this](const std::vector<Request>& writes,
                               const std::vector<Outcome>& outcomes) {
            tally_.count_atomic(writes, outcomes);
        };
        keep_cache_true(job);
        return errand_.run(std::move(job));
    }

    Flow<void> write_apart(const Leg& leg) {
        std::vector<Request> chosen;
        std::vector<std::size_t> positions;
        for (std::size_t i = 0; i < draft_.writes.size(); ++i) {
            auto& write = draft_.writes[i];
            if (std::ranges::find(leg.collections, write.collection) != leg.collections.end()) {
                positions.push_back(i);
                // The husk keeps its collection, which is all that other legs look at.
                chosen.push_back(std::move(write));
            }
        }
        const auto count = [&](const std::vector<Request>& writes,
                               const std::vector<Outcome>& outcomes) {
            for (std::size_t i = 0; i < writes.size(); ++i) {
                tally_.count(positions[i], writes[i], outcomes[i]);
            }
        };
        if (leg.hooks.empty()) {
            const auto outcomes = co_await write_plainly(errand_, chosen, options_);
            count(chosen, outcomes);
        } else {
            auto job = job_for(leg.hooks);
            job.requests = std::move(chosen);
            job.on_answer = count;
            keep_cache_true(job);
            co_await errand_.run(std::move(job));
        }
    }

    Errand& errand_;
    BulkDraft& draft_;
    const Plan& plan_;
    const BulkOptions& options_;
    const SessionLink& link_;
    Tally tally_;
};

Flow<BulkResult> run_phase_one(Errand& errand, BulkDraft& draft, const Plan& plan,
                               const BulkOptions& options, const SessionLink& link,
                               std::vector<Request> records) {
    PhaseOne phase(errand, draft, plan, options, link);
    co_return co_await phase.run(std::move(records));
}

}  // namespace sheaf::detail
