// Phase 1: the numbers, then the writes.
#pragma once

#include "bulk/plan.hpp"
#include "bulk/tally.hpp"
#include "bulk/touched.hpp"

#include <functional>
#include <vector>

namespace sheaf::detail {

/// How the calls of phase 1 stand to a session. By default there is none.
struct SessionLink {
    const Instance* plugin = nullptr;
    std::uint64_t number = 0;
    /// For a bulk inside the session: it gets the keys, which are outdated only at the commit.
    /// Null for one that skips the session.
    Touched* touched = nullptr;
    /// For a call of the session that outlasts its time-out: at the time-out, and at its end.
    std::function<void()> on_timeout;
    std::function<void()> on_late_finish;
};

/// Takes the draft's writes. `records` are further ones that land with them, and are not counted.
/// `committed` is left false. Throws if the bulk is refused after all.
Flow<BulkResult> run_phase_one(Errand& errand, BulkDraft& draft, const Plan& plan,
                               const BulkOptions& options, const SessionLink& link,
                               std::vector<Request> records);

}  // namespace sheaf::detail
