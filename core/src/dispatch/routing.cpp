#include "dispatch/routing.hpp"

#include "memory/hints.hpp"
#include "text/format.hpp"

#include <algorithm>
#include <atomic>
#include <span>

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

void append_hooks(Route& route, std::span<const Instance* const> instances, Hook kind) {
    for (const auto* instance : instances) {
        if (const auto* hook = instance->hook(kind)) {
            route.push_back(hook);
        }
    }
}

/// Lambdas from Config::on that follow each other are the hooks of one backend.
bool are_one_backend(const Instance& a, const Instance& b) noexcept {
    const auto is_lambda = [](const PluginInfo& info) {
        return info.plugin == "host" && info.hooks.size() == 1;
    };
    return is_lambda(a.info()) && is_lambda(b.info()) &&
           a.info().collections == b.info().collections;
}

/// A hook for cursors does not count, so that a plugin may gain one and keep its routes.
bool has_individual_hooks(const Instance* instance) noexcept {
    return std::ranges::any_of(instance->info().hooks, [instance](Hook kind) {
        return tier_number(kind) == 3 && !instance->hook(kind)->takes_cursor();
    });
}

/// It errs towards yes.
bool may_come_from(std::string_view pattern, std::string_view key) noexcept {
    const bool is_hex = pattern.find("x}") != std::string_view::npos ||
                        pattern.find("X}") != std::string_view::npos;
    return key.starts_with(pattern.substr(0, pattern.find_first_of("{}"))) &&
           key.ends_with(pattern.substr(pattern.find_last_of("{}") + 1)) &&
           (is_hex || key.find_first_of("0123456789") != std::string_view::npos);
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

// All tiers of one backend come before the next backend. Otherwise the tiers that each happens to
// have would decide where data goes, and differently for each kind of call.
Route Routing::plan(const CollectionInfo& collection, OpType type, Path path) const {
    Route route;
    const auto kinds = kinds_in_order(type, path);
    const auto instances = entries(collection).all;
    for (auto first = instances.begin(); first != instances.end();) {
        const auto last = std::find_if_not(first + 1, instances.end(), [first](const auto* other) {
            return are_one_backend(**first, *other);
        });
        for (const auto kind : kinds) {
            if (kind) {
                append_hooks(route, {first, last}, *kind);
            }
        }
        first = last;
    }
    // A hook without cursors might have answered the query, so a page must not go past it either.
    if (path == Path::page) {
        route.erase(std::ranges::find_if_not(route, &BoundHook::takes_cursor), route.end());
    }
    return route;
}

SHEAF_NOINLINE Routing::Remembered& Routing::remembered(const CollectionInfo& collection) const {
    if (remembered_.size() <= collection.index) {
        remembered_.resize(collection.index + 1);
    }
    auto& known = remembered_[collection.index];
    if (!known) {
        known = std::make_unique<Remembered>(*this, collection);
    }
    const auto version = sheaf_links::version.load();
    if (std::exchange(known->links_version_, version) != version) {
        known->link_ = link(collection);
    }
    return *known;
}

SHEAF_NOINLINE HookStep* Routing::Remembered::remember_route(const Op& op,
                                                             std::vector<HookStep>& steps) const {
    for (const auto* hook : routing_.plan(collection_, op.type, op.path)) {
        steps.push_back({hook});
    }
    steps.emplace_back();
    return steps.data();
}

SHEAF_NOINLINE Dependencies
Routing::Remembered::sequence_dependencies(const Op& op) const noexcept {
    return {.link = link_,
            .needs_number = takes_number(op) && op.path != Path::fence,
            .names_number = op.has_key && may_come_from(sequence_, op.key)};
}

std::optional<Routing::LinkDeclaration> Routing::declaration(
    const CollectionInfo& collection) const {
    const auto [all, owners] = entries(collection);
    for (const auto* instance : std::span(all).first(collection.holds_records() ? owners : 0)) {
        if (const auto linked = instance->links().linked(collection.name)) {
            return LinkDeclaration{instance, *linked};
        }
    }
    return std::nullopt;
}

std::optional<bool> Routing::is_linked(const CollectionInfo& collection) const {
    const auto declared = declaration(collection);
    return declared ? std::optional(declared->linked) : std::nullopt;
}

// Two names with one hash would only be kept in order needlessly.
SHEAF_NOINLINE std::uintptr_t Routing::link(const CollectionInfo& collection) const {
    const auto declared = declaration(collection);
    return declared && declared->linked ? std::hash<std::string>()(declared->by->name()) | 1U : 0;
}

// Release 1 sent some calls to the one and some to the other, so both may hold data.
std::vector<std::string> Routing::warnings() const {
    std::vector<std::string> messages;
    const Instance* takes_all = nullptr;
    for (const auto& instance : instances_) {
        const auto& info = instance->info();
        if (!instance->is_backend() || info.library.empty()) {
            continue;
        }
        if (info.collections.empty()) {
            takes_all = takes_all != nullptr ? takes_all : instance.get();
        } else if (takes_all != nullptr) {
            messages.push_back(fmt::format(
                "the plugin {} lists {}, but {} comes before it and is offered every collection; "
                "put the one that should get it first, and see `sheaf check` for the route",
                quote(info.name), quote(info.collections.front()), quote(takes_all->name())));
        }
    }
    return messages;
}

Route Routing::owners(const CollectionInfo& collection, Hook kind) const {
    Route route;
    const auto [all, owners] = entries(collection);
    append_hooks(route, std::span(all).first(owners), kind);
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

SHEAF_NOINLINE Routing::Entries Routing::entries(const CollectionInfo& collection) const {
    Entries found;
    auto& all = found.all;
    bool claimed = false;
    for (const auto& instance : instances_) {
        const bool pinned = !collection.plugin.empty();
        if (!instance->is_backend() || (pinned ? instance->name() != collection.plugin
                                               : !instance->is_offered(collection.name))) {
            continue;
        }
        const bool lists = instance->lists(collection.name);
        auto place = all.begin() + static_cast<std::ptrdiff_t>(found.owners);
        if (claimed && !lists) {
            all.push_back(instance.get());
            continue;
        }
        // Without batching, release 1 sent records here, past earlier entries that list nothing
        // and have no individual hooks. So this is where they are.
        if (lists && !claimed && collection.kind == CollectionKind::records &&
            has_individual_hooks(instance.get()) &&
            std::ranges::none_of(all, has_individual_hooks)) {
            place = all.begin();
        }
        all.insert(place, instance.get());
        ++found.owners;
        claimed = claimed || lists;
    }
    return found;
}

}  // namespace sheaf::detail
