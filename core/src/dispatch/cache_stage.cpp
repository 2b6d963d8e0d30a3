#include "dispatch/cache_stage.hpp"

namespace sheaf::detail {
namespace {

Ref<RoutedOp> refresh_for(const Op& op) {
    auto fetch = make_ref<RoutedOp>(op.context(), *op.collection, op.type);
    fetch->copy_key(op);
    if (op.extras) {
        fetch->extend() = *op.extras;
    }
    fetch->meta.adopt(op.meta, [](std::string_view, bool) { return true; });
    fetch->routing_id = op.routing_id;
    fetch->path = op.path;
    fetch->timeout_ms = op.timeout_ms;
    fetch->background = true;
    return fetch;
}

}  // namespace

Ref<RoutedOp> CacheStage::enter(RoutedOp& op) {
    if (!enabled()) {
        if (!op.is_write && op.is_host_call() && op.policy == FetchPolicy::cache_only) {
            op.outcome = Outcome::failure(error_about(
                op, ErrorCode::config, "the policy is cache-only, but no cache is configured"));
        }
        return {};
    }
    const auto token = begin(op);
    auto refresh = token != 0 && op.outcome.resolved ? refresh_for(op) : Ref<RoutedOp>();
    (refresh ? *refresh : op).cache_token = token;
    return refresh;
}

}  // namespace sheaf::detail
