#include "dispatch/routing.hpp"

#include <algorithm>
#include <atomic>

namespace sheaf::detail {
namespace {

struct Tiers {
    std::optional<Hook> per_collection;
    Hook per_operation;
    std::optional<Hook> many;
};

Tiers tiers_of(OpType type) noexcept {
    switch (type) {
        case OpType::find: return {Hook::batch_fetch, Hook::fetch_first, {}};
        case OpType::find_all_by: return {Hook::batch_fetch_by, Hook::fetch_many, {}};
        case OpType::create: return {Hook::batch_mutate, Hook::create_item, Hook::create_many};
        case OpType::update: return {Hook::batch_mutate, Hook::update_item, Hook::update_many};
        case OpType::upsert: return {Hook::batch_mutate, Hook::upsert_item, {}};
        case OpType::remove: return {Hook::batch_mutate, Hook::delete_item, Hook::delete_many};
        default: return {{}, Hook::fetch_many, {}};
    }
}

std::vector<std::optional<Hook>> kinds_in_order(OpType type, Path path) {
    if (!is_record_op(type)) {
        return {Hook::structure};
    }
    const auto tiers = tiers_of(type);
    if (path == Path::queued && type != OpType::query) {
        return {Hook::batch, tiers.per_collection, tiers.per_operation};
    }
    return {path == Path::many ? tiers.many : std::nullopt, tiers.per_operation, Hook::batch,
            tiers.per_collection};
}

void append_hooks(Route& route, const std::vector<const Instance*>& instances, Hook kind) {
    for (const auto* instance : instances) {
        if (const auto* hook = instance->hook(kind)) {
            route.push_back(hook);
        }
    }
}

std::size_t lifecycle_slot(Hook kind) noexcept {
    return static_cast<std::size_t>(kind) - static_cast<std::size_t>(Hook::before_fetch);
}

std::uint32_t next_id() noexcept {
    static std::atomic<std::uint32_t> routings{0};
    return (routings++ << 1U) | 1U;
}

}  // namespace

Routing::Routing(Instances instances, const Config& config)
    : id_(next_id()), instances_(std::move(instances)), observer_(config.on_batch) {
    for (const auto& [name, collection] : config.collections) {
        if (!collection.sequence.empty()) {
            sequences_.emplace(name, collection.sequence);
        }
    }
    for (const auto& instance : instances_) {
        for (const auto kind : instance->info().hooks) {
            if (is_lifecycle(kind)) {
                lifecycle_[lifecycle_slot(kind)].push_back(instance->hook(kind));
            }
        }
        instance->enter();
    }
}

Routing::~Routing() {
    for (const auto& instance : instances_) {
        instance->leave();
    }
}

bool Routing::has(const std::shared_ptr<Instance>& instance) const noexcept {
    return std::ranges::find(instances_, instance) != instances_.end();
}

Route Routing::plan(const CollectionInfo& collection, OpType type, Path path) const {
    Route route;
    const auto kinds = kinds_in_order(type, path);
    for (const auto& rank : ranks(collection)) {
        for (const auto kind : kinds) {
            if (kind) {
                append_hooks(route, rank, *kind);
            }
        }
    }
    return route;
}

const BoundHook* const* Routing::remember_route(const Op& op) const {
    const auto index = op.collection->index;
    routes_.resize(std::max(routes_.size(), index + 1));
    if (!routes_[index]) {
        routes_[index] = std::make_unique<Routes>();
    }
    auto& route = (*routes_[index])[slot_of(op)].emplace(plan(*op.collection, op.type, op.path));
    route.push_back(nullptr);
    return route.data();
}

Route Routing::owners(const CollectionInfo& collection, Hook kind) const {
    Route route;
    append_hooks(route, ranks(collection)[0], kind);
    return route;
}

Route Routing::effects(Hook kind, std::string_view name) const {
    Route route;
    for (const auto& instance : instances_) {
        if (const auto* hook = instance->hook(kind, name)) {
            route.push_back(hook);
        }
    }
    return route;
}

const Route& Routing::lifecycle(Hook kind) const noexcept {
    return lifecycle_[lifecycle_slot(kind)];
}

bool Routing::has_lifecycle() const noexcept {
    return !std::ranges::all_of(lifecycle_, &Route::empty);
}

std::string_view Routing::sequence(const CollectionInfo& collection) const noexcept {
    const auto found = sequences_.find(collection.name);
    return found == sequences_.end() ? std::string_view() : found->second;
}

// Without ranks, a catch-all plugin's `batch` hook would take a collection away from the plugin
// that lists it but has only later tiers, and only when batching is on.
Routing::Ranks Routing::ranks(const CollectionInfo& collection) const {
    Ranks ranks;
    bool claimed = false;
    for (const auto& instance : instances_) {
        if (!collection.plugin.empty()) {
            if (instance->name() == collection.plugin) {
                ranks[0].push_back(instance.get());
            }
        } else if (instance->lists(collection.name)) {
            ranks[0].push_back(instance.get());
            claimed = claimed || instance->is_backend();
        } else if (instance->is_offered(collection.name)) {
            ranks[claimed ? 1 : 0].push_back(instance.get());
        }
    }
    return ranks;
}

std::shared_ptr<const Routing> Router::current() const {
    const std::lock_guard lock(mutex_);
    return routing_;
}

std::shared_ptr<const Routing> Router::exchange(std::shared_ptr<const Routing> routing) {
    const std::lock_guard lock(mutex_);
    has_lifecycle_ = routing->has_lifecycle();
    return std::exchange(routing_, std::move(routing));
}

}  // namespace sheaf::detail
