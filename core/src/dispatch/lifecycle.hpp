// The hooks that run before and after each call on records.
#pragma once

#include "dispatch/routing.hpp"
#include "ops/op.hpp"

namespace sheaf::detail {

class Engine;

/// Whether it is a caller's own, as opposed to one that Sheaf makes for its bookkeeping.
inline bool is_callers(const Op& op) noexcept {
    return is_record_op(op.type) && !op.background && op.collection->plugin.empty();
}

/// Stops at the first hook that resolves it, which leaves `op.outcome` resolved.
void run_before_hooks(Engine& engine, const Routing& routing, Op& op);
/// Each may replace `op.outcome`.
void run_after_hooks(Engine& engine, const Routing& routing, Op& op);

}  // namespace sheaf::detail
