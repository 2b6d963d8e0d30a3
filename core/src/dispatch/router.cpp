#include "dispatch/router.hpp"

#include "memory/hints.hpp"

namespace sheaf::detail {

std::shared_ptr<const Routing> Router::current() const {
    const std::lock_guard lock(mutex_);
    return routing_;
}

std::shared_ptr<const Routing> Router::find(std::uint32_t id) const {
    const std::lock_guard lock(mutex_);
    for (const auto& [known, earlier] : earlier_) {
        if (auto routing = known == id ? earlier.lock() : nullptr) {
            return routing;
        }
    }
    return routing_;
}

std::shared_ptr<const Routing> Router::exchange(std::shared_ptr<const Routing> routing) {
    const std::lock_guard lock(mutex_);
    std::erase_if(earlier_, [](const auto& earlier) { return earlier.second.expired(); });
    earlier_.emplace_back(routing_->id(), routing_);
    id_ = routing->id();
    has_lifecycle_ = routing->has_lifecycle();
    ++sheaf_links::version;
    return std::exchange(routing_, std::move(routing));
}

SHEAF_NOINLINE RoutingsInUse::Place RoutingsInUse::add(Op& op) {
    auto routing = latest_.lock();
    if (!routing || routing->id() != op.routing_id) {
        latest_ = routing = router_.find(op.routing_id);
    }
    op.routing_id = routing->id();
    const auto known = find(op);
    return known != uses_.end() ? known : uses_.insert(known, {op.routing_id, std::move(routing)});
}

SHEAF_NOINLINE void RoutingsInUse::erase(Place use) noexcept {
    uses_.erase(use);
}

}  // namespace sheaf::detail
