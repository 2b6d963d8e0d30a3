// Which hooks an operation is offered to.
#pragma once

#include "ops/op.hpp"
#include "plugin_host/instance.hpp"

#include <array>
#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::detail {

using Instances = std::vector<std::shared_ptr<Instance>>;
using Route = std::vector<const BoundHook*>;

/// The plugins of one configuration. Work under way keeps the Routing that it began with, and a
/// reload waits for it, so hold one only while a caller waits. Safe from any thread but `route`.
class Routing {
public:
    Routing(Instances instances, const Config& config);
    Routing(const Routing&) = delete;
    Routing& operator=(const Routing&) = delete;
    ~Routing();

    [[nodiscard]] const Instances& instances() const noexcept { return instances_; }
    [[nodiscard]] bool has(const std::shared_ptr<Instance>& instance) const noexcept;

    [[nodiscard]] Route plan(const CollectionInfo& collection, OpType type, Path path) const;
    /// The same, remembered, and with null behind its last hook. Only for the loop.
    [[nodiscard]] const BoundHook* const* route(const Op& op) const {
        const auto index = op.collection->index;
        const auto slot = slot_of(op);
        const bool known = index < routes_.size() && routes_[index] && (*routes_[index])[slot];
        return known ? (*routes_[index])[slot]->data() : remember_route(op);
    }
    /// Tells it from the Routings before and after it; never 0.
    [[nodiscard]] std::uint32_t id() const noexcept { return id_; }

    /// The hooks of that kind among the plugins that own the collection, in order. Where a backend
    /// lists the collection, those after it that list nothing do not own it.
    [[nodiscard]] Route owners(const CollectionInfo& collection, Hook kind) const;
    /// The effects of that kind and name, in order.
    [[nodiscard]] Route effects(Hook kind, std::string_view name) const;
    /// The lifecycle hooks of that kind, whatever collections they are offered.
    [[nodiscard]] const Route& lifecycle(Hook kind) const noexcept;
    [[nodiscard]] bool has_lifecycle() const noexcept;

    /// The collection's `sequence` pattern, or empty.
    [[nodiscard]] std::string_view sequence(const CollectionInfo& collection) const noexcept;
    [[nodiscard]] bool has_sequences() const noexcept { return !sequences_.empty(); }
    [[nodiscard]] const std::function<void(const BatchReport&)>& observer() const noexcept {
        return observer_;
    }

private:
    /// The owners, and the plugins that get what they leave.
    using Ranks = std::array<std::vector<const Instance*>, 2>;
    /// For each path, a route per record type and one for structures.
    using Routes = std::array<std::optional<Route>, 3 * 8>;

    static std::size_t slot_of(const Op& op) noexcept {
        return 8 * static_cast<std::size_t>(op.path) +
               (is_record_op(op.type) ? static_cast<std::size_t>(op.type) : 0);
    }
    const BoundHook* const* remember_route(const Op& op) const;
    [[nodiscard]] Ranks ranks(const CollectionInfo& collection) const;

    std::uint32_t id_;
    Instances instances_;
    std::array<Route, 4> lifecycle_;
    std::map<std::string, std::string, std::less<>> sequences_;
    std::function<void(const BatchReport&)> observer_;
    mutable std::vector<std::unique_ptr<Routes>> routes_;
};

/// Holds the Routing that new work begins with. Safe from any thread.
class Router {
public:
    /// Without plugins before the first `exchange`, and once the store is closed.
    [[nodiscard]] std::shared_ptr<const Routing> current() const;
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
    std::atomic<bool> has_lifecycle_{false};
};

}  // namespace sheaf::detail
