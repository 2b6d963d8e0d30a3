#include "bulk/runner.hpp"

namespace sheaf::detail {

Task<BulkResult> run_bulk(AsyncOperation& operation, BulkDraft& draft, const BulkOptions& options,
                          const BulkExtensions& extensions) {
    auto plan = plan_bulk(draft, options);
    PendingEffects effects;
    effects.add(std::move(draft.effects), options);
    std::vector<Request> records;
    if (const auto lease = effects.lease()) {
        if (extensions.open_journal == nullptr) {
            throw Error(ErrorCode::unsupported, "this store has no durable effects");
        }
        const JournalSettings settings{pin_to_plugin(plan), plan.routing, options.group, *lease};
        records = effects.store(extensions.open_journal(operation, settings));
    }

    auto result = co_await run_phase_one(operation, draft, plan, options, extensions.prepare_job,
                                         std::move(records));
    if (extensions.after_writes) {
        extensions.after_writes();
    }
    if (result.ok) {
        result.committed = true;
        co_await effects.run(operation, plan.routing, result);
    }
    co_return result;
}

}  // namespace sheaf::detail
