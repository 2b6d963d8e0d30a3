// Both phases of a bulk that commits by itself.
#pragma once

#include "bulk/pending_effects.hpp"
#include "bulk/phase_one.hpp"

namespace sheaf::detail {

/// What other parts add to a bulk. All of it is optional.
struct BulkExtensions {
    /// Without it, durable effects are `unsupported`.
    OpenJournal open_journal = nullptr;
    PrepareJob prepare_job{};
    /// Called between the two phases.
    std::function<void()> after_writes{};
};

/// `options.group` is not empty. Throws if the bulk is refused, and EffectError.
Task<BulkResult> run_bulk(AsyncOperation& operation, BulkDraft& draft, const BulkOptions& options,
                          const BulkExtensions& extensions);

}  // namespace sheaf::detail
