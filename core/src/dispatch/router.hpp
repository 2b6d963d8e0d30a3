// Which Routing an operation goes by, while a reload replaces one with another.
#pragma once

#include "dispatch/routing.hpp"

#include <algorithm>
#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

namespace sheaf::detail {

/// Holds the Routing that new work begins with. Safe from any thread.
class Router {
public:
    /// Without plugins before the first `exchange`, and once the store is closed.
    [[nodiscard]] std::shared_ptr<const Routing> current() const;
    [[nodiscard]] std::uint32_t current_id() const noexcept { return id_.load(); }
    /// The one with that id if something still holds it, and otherwise the current one.
    [[nodiscard]] std::shared_ptr<const Routing> find(std::uint32_t id) const;
    /// Gives the one before.
    std::shared_ptr<const Routing> exchange(std::shared_ptr<const Routing> routing);

    [[nodiscard]] bool has_lifecycle() const noexcept { return has_lifecycle_.load(); }
    /// The current one if it has lifecycle hooks, and otherwise null, which takes no lock.
    [[nodiscard]] std::shared_ptr<const Routing> with_lifecycle() const {
        return has_lifecycle() ? current() : nullptr;
    }

private:
    mutable std::mutex mutex_;
    std::shared_ptr<const Routing> routing_ = std::make_shared<Routing>(Instances(), Config());
    std::vector<std::pair<std::uint32_t, std::weak_ptr<const Routing>>> earlier_;
    std::atomic<std::uint32_t> id_{routing_->id()};
    std::atomic<bool> has_lifecycle_{false};
};

/// Keeps each Routing while a caller waits for an operation that was made under it. So a queued
/// operation goes where it would have gone without batching. Only for the loop.
class RoutingsInUse {
public:
    explicit RoutingsInUse(const Router& router) noexcept : router_(router) {}

    /// If its Routing is gone, the call raced with a reload, and gets the new one.
    const Routing& acquire(Op& op) {
        auto use = find(op);
        if (use == uses_.end()) {
            use = add(op);
        }
        ++use->operations;
        return *use->routing;
    }
    void release(const Op& op) {
        if (const auto use = find(op); --use->operations == 0) {
            erase(use);
        }
    }
    [[nodiscard]] const std::shared_ptr<const Routing>& of(const Op& op) noexcept {
        return find(op)->routing;
    }

private:
    struct Use {
        std::uint32_t id;
        std::shared_ptr<const Routing> routing;
        std::size_t operations = 0;
    };
    using Place = std::vector<Use>::iterator;

    Place find(const Op& op) noexcept { return std::ranges::find(uses_, op.routing_id, &Use::id); }
    Place add(Op& op);
    void erase(Place use) noexcept;

    const Router& router_;
    std::vector<Use> uses_;
    /// Saves the router's lock when calls come one at a time.
    std::weak_ptr<const Routing> latest_;
};

}  // namespace sheaf::detail
