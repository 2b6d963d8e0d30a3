// Phase 1: the numbers, then the writes.
#pragma once

#include "bulk/plan.hpp"

#include <sheaf/bulk_result.hpp>

#include <functional>
#include <vector>

namespace sheaf::detail {

/// Gets each job of phase 1 before it runs, which is how a session ties it to its transaction.
/// It may be empty.
using PrepareJob = std::function<void(Job&)>;

/// Takes the draft's writes. `records` are further ones that land with them, and are not counted.
/// `committed` is left false. Throws if the bulk is refused after all.
Task<BulkResult> run_phase_one(AsyncOperation& operation, BulkDraft& draft, const Plan& plan,
                               const BulkOptions& options, const PrepareJob& prepare,
                               std::vector<Request> records);

}  // namespace sheaf::detail
