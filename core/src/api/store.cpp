#include <sheaf/store.hpp>

#include "cache/cache.hpp"
#include "engine/engine.hpp"
#include "engine/loop.hpp"
#include "engine/ticks.hpp"
#include "observe/recorder.hpp"

namespace sheaf {

using detail::Engine;
using detail::StoreAccess;

Engine& StoreAccess::engine(const Store& store) {
    if (!store.context_) {
        throw Error(ErrorCode::closed, "this store was moved from");
    }
    return Engine::of(store.context_);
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
        detail::Ticks::end(*state);
    }
}

Store Store::open(const std::filesystem::path& file, Executor executor) {
    return open(Config::load(file), std::move(executor));
}

Store Store::open(Config config, Executor executor) {
    Store store(detail::make_ref<Engine>(std::move(executor.driver_)));
    StoreAccess::engine(store).configure(std::move(config));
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
    if (!context_) {
        return;
    }
    auto& engine = Engine::of(context_);
    if (engine.needs_this_thread()) {
        engine.async_close();
    } else {
        engine.close();
    }
}

Collection Store::collection(std::string_view name) const {
    auto& engine = StoreAccess::engine(*this);
    return detail::CollectionAccess::make(engine, engine.collection(name));
}

Tick Store::tick() const {
    return Tick(StoreAccess::engine(*this).ticks().begin());
}

void Store::flush() const {
    auto& engine = StoreAccess::engine(*this);
    engine.ticks().release_all(false);
    engine.loop().post([&loop = engine.loop()] {
        loop.dispatcher().batcher().flush(FlushReason::flush, loop.pass_time());
    });
}

void Store::close() const {
    StoreAccess::engine(*this).close();
}

Future<void> Store::async_close() const {
    return StoreAccess::engine(*this).async_close();
}

void Store::reload(Config config) const {
    StoreAccess::engine(*this).configure(std::move(config));
}

void Store::load_plugin(PluginConfig plugin) const {
    StoreAccess::engine(*this).load_plugin(std::move(plugin));
}

void Store::unload_plugin(std::string_view name) const {
    StoreAccess::engine(*this).unload_plugin(name);
}

Stats Store::stats() const {
    const auto& engine = StoreAccess::engine(*this);
    auto stats = engine.recorder().snapshot();
    stats.pending = engine.loop().pending();
    engine.cache().add_to(stats);
    return stats;
}

std::vector<PluginInfo> Store::plugins() const {
    const auto routing = StoreAccess::engine(*this).routing();
    std::vector<PluginInfo> plugins;
    for (const auto& instance : routing->instances()) {
        plugins.push_back(instance->info());
    }
    return plugins;
}

std::vector<RouteStep> Store::route(std::string_view collection, OpType type, bool queued) const {
    auto& engine = StoreAccess::engine(*this);
    const auto routing = engine.routing();
    const auto& info = engine.collection(collection);
    detail::Route hooks;
    if (type >= OpType::bulk_insert && type <= OpType::bulk_delete) {
        hooks = routing->owners(info, Hook::execute_bulk);
    } else if (type == OpType::reserve) {
        hooks = routing->owners(info, Hook::reserve);
    } else if (type == OpType::commit || type == OpType::rollback) {
        hooks = routing->owners(info, Hook::end_session);
    } else if (type != OpType::effect) {
        hooks = routing->plan(info, type, queued ? detail::Path::queued : detail::Path::alone);
    }
    std::vector<RouteStep> steps;
    for (const auto* hook : hooks) {
        steps.push_back({hook->instance->name(), hook->kind});
    }
    return steps;
}

}  // namespace sheaf
