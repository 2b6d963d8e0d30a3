#include "dispatch/completion.hpp"

#include "dispatch/lifecycle.hpp"
#include "memory/hints.hpp"
#include "memory/trim.hpp"

namespace sheaf::detail {

SHEAF_NOINLINE void Completion::complete_early(RoutedOp& op, bool with_hooks) {
    const auto hooks = with_hooks ? router_.with_lifecycle() : nullptr;
    complete(op, hooks.get(), false);
}

SHEAF_FLATTEN void Completion::complete_all() {
    if (entries_.empty()) {
        return;
    }
    // First, so that a caller who has its result is not refused for its own operation.
    loop_.remove_pending(std::exchange(releasing_, 0));
    const auto hooks = router_.with_lifecycle();
    for (const auto [op, completes, releases] : entries_) {
        if (completes) {
            complete(*op, hooks.get(), true);
        }
        if (releases) {
            op->release();
        }
    }
    clear_and_trim(entries_);
}

// The one place where an operation's future becomes ready.
void Completion::complete(RoutedOp& op, const Routing* hooks, bool on_loop) {
    cache_.leave(op);
    if (hooks != nullptr) {
        run_after_hooks(*hooks, op, on_loop);
    }
    const auto* error = op.outcome.error();
    if (!op.background) {
        on_loop ? recorder_.completed(op.type, error) : recorder_.completed_early(op.type, error);
    }
    error != nullptr ? op.complete(*error) : op.complete();
}

}  // namespace sheaf::detail
