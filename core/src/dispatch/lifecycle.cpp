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

/// The error of an after hook must not hide what became of the write, nor have a code that denies
/// it. `own` is the write's own error, or nothing if it landed.
Error with_write_outcome(const Error& error, const std::optional<Error>& own) {
    const std::string message = error.what();
    if (!own) {
        return {may_have_landed(error.code()) ? error.code() : ErrorCode::plugin,
                message + "; the write landed, and then an after_mutation hook failed"};
    }
    if (may_have_landed(own->code())) {
        return {own->code(), message + "; before this after_mutation hook: " + own->what()};
    }
    return {error.code(), message + "; the write did not land"};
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

SHEAF_NOINLINE void run_after_hooks(const Routing& routing, Op& op, bool was_sent) {
    const auto* error = op.outcome.error();
    const auto own = error != nullptr ? std::optional(*error) : std::nullopt;
    for (const auto* hook :
         routing.lifecycle(op.is_write ? Hook::after_mutation : Hook::after_fetch)) {
        run_hook(*hook, Call::Role::after, op);
    }
    error = op.outcome.error();
    if (error != nullptr && op.is_write &&
        (own ? std::string_view(own->what()) != error->what() : was_sent)) {
        op.outcome = Outcome::failure(with_write_outcome(*error, own));
    }
}

}  // namespace sheaf::detail
