#include <sheaf/store.hpp>

#include "api/access.hpp"
#include "engine/engine.hpp"

#include <sheaf/detail/promise.hpp>

namespace sheaf {
namespace {

using detail::Engine;
using detail::StoreAccess;

Engine& engine_of(const Store& store) {
    return Engine::of(StoreAccess::context(store));
}

}  // namespace

std::string_view version() noexcept {
    return SHEAF_VERSION;
}

Tick& Tick::operator=(Tick&& other) noexcept {
    if (this != &other) {
        end();
        state_ = std::move(other.state_);
    }
    return *this;
}

void Tick::end() noexcept {
    if (const auto state = std::move(state_)) {
        state->end();
    }
}

Store Store::open(const std::filesystem::path& file, Executor executor) {
    return open(Config::load(file), std::move(executor));
}

Store Store::open(Config config, Executor executor) {
    Store store(Engine::build(std::move(executor.driver_)));
    engine_of(store).configure(std::move(config));
    return store;
}

Store& Store::operator=(Store&& other) noexcept {
    if (this != &other) {
        const Store replaced(std::move(*this));
        context_ = std::move(other.context_);
    }
    return *this;
}

Store::~Store() {
    if (context_ && !is_inherited(*context_)) {
        Engine::of(context_).release();
    }
}

Collection Store::collection(std::string_view name) const {
    const auto& info = StoreAccess::pipeline(*this).catalog().collection(name);
    return detail::CollectionAccess::make(context_, info);
}

Tick Store::tick() const {
    return Tick(StoreAccess::pipeline(*this).begin_tick());
}

void Store::flush() const {
    StoreAccess::pipeline(*this).flush();
}

void Store::close() const {
    if (!is_inherited(*StoreAccess::context(*this))) {
        engine_of(*this).close();
    }
}

Future<void> Store::async_close() const {
    if (is_inherited(*StoreAccess::context(*this))) {
        const auto done = detail::make_ref<detail::ValueState<void>>(context_);
        done->complete();
        return done->future();
    }
    return engine_of(*this).async_close();
}

void Store::reload(Config config) const {
    engine_of(*this).configure(std::move(config));
}

void Store::load_plugin(PluginConfig plugin) const {
    engine_of(*this).load_plugin(std::move(plugin));
}

void Store::unload_plugin(std::string_view name) const {
    engine_of(*this).unload_plugin(name);
}

Stats Store::stats() const {
    auto& engine = engine_of(*this);
    auto stats = engine.recorder().snapshot();
    stats.pending = detail::Loop::of(context_).pending();
    engine.cache().add_to(stats);
    return stats;
}

std::vector<PluginInfo> Store::plugins() const {
    const auto routing = StoreAccess::pipeline(*this).routing();
    std::vector<PluginInfo> plugins;
    for (const auto& instance : routing->instances()) {
        plugins.push_back(instance->info());
    }
    return plugins;
}

std::vector<RouteStep> Store::route(std::string_view collection, OpType type, bool queued) const {
    const auto& pipeline = StoreAccess::pipeline(*this);
    const auto routing = pipeline.routing();
    const auto& info = pipeline.catalog().collection(collection);
    detail::Route hooks;
    if (type >= OpType::bulk_insert && type <= OpType::bulk_delete) {
        hooks = routing->owners(info, Hook::execute_bulk);
    } else if (type == OpType::reserve) {
        hooks = routing->owners(info, Hook::reserve);
    } else if (type == OpType::commit || type == OpType::rollback) {
        hooks = routing->owners(info, Hook::end_session);
    } else if (type == OpType::columns) {
        hooks = routing->owners(info, Hook::columns);
    } else if (type != OpType::effect && type != OpType::check) {
        hooks = routing->plan(info, type, queued ? detail::Path::queued : detail::Path::alone);
    }
    std::vector<RouteStep> steps;
    for (const auto* hook : hooks) {
        steps.push_back({hook->instance->name(), hook->kind});
    }
    return steps;
}

std::optional<bool> Store::is_linked(std::string_view collection) const {
    const auto& pipeline = StoreAccess::pipeline(*this);
    return pipeline.routing()->is_linked(pipeline.catalog().collection(collection));
}

}  // namespace sheaf
