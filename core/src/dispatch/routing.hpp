// Which hooks an operation is offered to.
#pragma once

#include "batch/order.hpp"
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

/// One hook on a remembered route.
struct HookStep {
    const BoundHook* hook = nullptr;
    /// It left the last such operation unresolved, so it is not worth waiting for.
    bool passes = false;
};

/// The plugins of one configuration. Work under way keeps the Routing that it began with, and a
/// reload waits for it, so hold one only while a caller waits. Safe from any thread, except
/// where it says otherwise.
class Routing {
public:
    Routing(Instances instances, const Config& config);
    Routing(const Routing&) = delete;
    Routing& operator=(const Routing&) = delete;
    ~Routing();

    [[nodiscard]] const Instances& instances() const noexcept { return instances_; }
    [[nodiscard]] bool has(const std::shared_ptr<Instance>& instance) const noexcept;

    [[nodiscard]] Route plan(const CollectionInfo& collection, OpType type, Path path) const;
    /// What it has worked out about one collection.
    class Remembered {
    public:
        Remembered(const Routing& routing, const CollectionInfo& collection) noexcept
            : routing_(routing), collection_(collection), sequence_(routing.sequence(collection)) {}

        [[nodiscard]] bool is_for(const Op& op) const noexcept {
            return op.collection == &collection_ && op.routing_id == routing_.id();
        }
        /// The plan, with a null hook behind its last.
        [[nodiscard]] HookStep* route(const Op& op) {
            auto& steps = routes_[slot_of(op)];
            return steps.empty() ? remember_route(op, steps) : steps.data();
        }
        [[nodiscard]] Dependencies dependencies(const Op& op) const noexcept {
            return sequence_.empty() ? Dependencies{.link = link_} : sequence_dependencies(op);
        }

    private:
        friend class Routing;

        static std::size_t slot_of(const Op& op) noexcept {
            return 8 * static_cast<std::size_t>(op.path) +
                   (is_record_op(op.type) ? static_cast<std::size_t>(op.type) : 0);
        }
        HookStep* remember_route(const Op& op, std::vector<HookStep>& steps) const;
        [[nodiscard]] Dependencies sequence_dependencies(const Op& op) const noexcept;

        const Routing& routing_;
        const CollectionInfo& collection_;
        std::string_view sequence_;
        std::uintptr_t link_ = 0;
        std::uint64_t links_version_ = 0;
        /// For each path, a route per record type and one for structures.
        std::array<std::vector<HookStep>, 4 * 8> routes_;
    };
    /// Only for the loop. It has the plugins' latest declarations.
    [[nodiscard]] Remembered& remembered(const CollectionInfo& collection) const;
    /// What the first owner that declares anything says about the collection's records.
    [[nodiscard]] std::optional<bool> is_linked(const CollectionInfo& collection) const;
    /// See Dependencies::link. It goes by the entry's name, so it stays the same across a reload.
    [[nodiscard]] std::uintptr_t link(const CollectionInfo& collection) const;
    /// A message for each entry that lists a collection behind a library that lists nothing.
    [[nodiscard]] std::vector<std::string> warnings() const;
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
    /// A collection's entries in the order in which they are tried. The first `owners` own it, and
    /// the others get what those leave.
    struct Entries {
        std::vector<const Instance*> all;
        std::size_t owners = 0;
    };

    struct LinkDeclaration {
        const Instance* by;
        bool linked;
    };

    [[nodiscard]] Entries entries(const CollectionInfo& collection) const;
    /// That of the first owner that says whether the records are linked.
    [[nodiscard]] std::optional<LinkDeclaration> declaration(
        const CollectionInfo& collection) const;

    std::uint32_t id_;
    Instances instances_;
    std::array<Route, 4> lifecycle_;
    std::map<std::string, std::string, std::less<>> sequences_;
    std::function<void(const BatchReport&)> observer_;
    mutable std::vector<std::unique_ptr<Remembered>> remembered_;
};

}  // namespace sheaf::detail
