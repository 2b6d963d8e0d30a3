#include "dispatch/lifecycle.hpp"

#include "memory/hints.hpp"
#include "plugin_host/call.hpp"

namespace sheaf::detail {
namespace {

void run_hook(const BoundHook& hook, Call::Role role, Op& op) {
    if (!op.is_host_call() || !hook.instance->is_offered(op.collection->name)) {
        return;
    }
    Call& call = Call::acquire(hook);
    call.role = role;
    call.requests.push_back(&op);
    call.outcomes.push_back(std::move(op.outcome));
    if (call.run_to_end()) {
        hook.counts->calls.add_shared(1);
        hook.counts->offered.add_shared(1);
    }
    op.outcome = std::move(call.outcomes.front());
    call.release();
    if (role == Call::Role::before && op.outcome.resolved) {
        hook.counts->resolved.add_shared(1);
    }
}

}  // namespace

void run_before_hooks(const Routing& routing, Op& op) {
    for (const auto* hook :
         routing.lifecycle(op.is_write ? Hook::before_mutation : Hook::before_fetch)) {
        if (!op.outcome.resolved) {
            run_hook(*hook, Call::Role::before, op);
        }
    }
}

SHEAF_NOINLINE void run_after_hooks(const Routing& routing, Op& op) {
    for (const auto* hook :
         routing.lifecycle(op.is_write ? Hook::after_mutation : Hook::after_fetch)) {
        run_hook(*hook, Call::Role::after, op);
    }
}

}  // namespace sheaf::detail
