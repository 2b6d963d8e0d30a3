// The hooks that run before and after each of the host's calls on records.
#pragma once

#include "dispatch/routing.hpp"
#include "ops/op.hpp"

namespace sheaf::detail {

/// Stops at the first hook that resolves it, which leaves `op.outcome` resolved.
void run_before_hooks(const Routing& routing, Op& op);
/// Each may replace `op.outcome`. Unless it `was_sent`, its outcome is not a backend's.
void run_after_hooks(const Routing& routing, Op& op, bool was_sent);

}  // namespace sheaf::detail
