// The engine's configuration: its collections and plugins, and changing them while it runs.
#include "engine/engine.hpp"

#include "cache/cache.hpp"
#include "config/validate.hpp"
#include "data/json_check.hpp"
#include "engine/loop.hpp"
#include "engine/ticks.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace sheaf::detail {
namespace {

CollectionConfig declared(const Config& config, std::string_view name) {
    const auto found = config.collections.find(name);
    return found != config.collections.end() ? found->second : CollectionConfig{};
}

void check_name(std::string_view name, const Limits& limits) {
    constexpr std::size_t always_allowed = 255;
    if (name.empty() || name.size() > std::max(limits.key_bytes, always_allowed) ||
        name.find('\0') != std::string_view::npos || !is_utf8(name)) {
        throw Error(ErrorCode::bad_request,
                    "a collection's name must be UTF-8 without NUL, neither empty nor longer than "
                    "limits.key_bytes");
    }
}

}  // namespace

const CollectionInfo& Engine::collection(std::string_view name, std::string_view plugin) {
    const auto pinned = plugin.empty() ? std::string() : fmt::format("{}{}{}", name, '\0', plugin);
    check_name(name, limits());
    const std::string_view id = plugin.empty() ? name : pinned;
    const std::lock_guard lock(mutex_);
    if (const auto known = collections_.find(id); known != collections_.end()) {
        return known->second;
    }
    const auto config = declared(config_, name);
    CollectionInfo info{std::string(name), config.key, config.kind, std::string(plugin),
                        collections_.size()};
    return collections_.emplace(id, std::move(info)).first->second;
}

std::shared_ptr<const Routing> Engine::routing() const {
    const std::lock_guard lock(mutex_);
    return routing_;
}

void Engine::configure(Config config) {
    validate(config);
    std::unique_lock turn(change_mutex_);
    // The first sink hears the plugins start. A later one waits until its configuration is in.
    if (current().second.empty()) {
        logger_->set_sink(config.log);
    }
    Instances instances;
    for (const auto& plugin : config.plugins) {
        instances.push_back(std::make_shared<Instance>(plugin, config, logger_, *recorder_));
    }
    install(std::move(config), std::move(instances), true, std::move(turn));
}

void Engine::load_plugin(PluginConfig plugin) {
    std::unique_lock turn(change_mutex_);
    auto [config, instances] = current();
    config.plugins.push_back(std::move(plugin));
    validate(config);
    instances.push_back(
        std::make_shared<Instance>(config.plugins.back(), config, logger_, *recorder_));
    install(std::move(config), std::move(instances), false, std::move(turn));
}

void Engine::unload_plugin(std::string_view name) {
    std::unique_lock turn(change_mutex_);
    auto [config, instances] = current();
    const auto found = std::ranges::find(config.plugins, name, &PluginConfig::name);
    if (found == config.plugins.end()) {
        throw Error(ErrorCode::not_found, "there is no plugin named " + quote(name));
    }
    instances.erase(instances.begin() + (found - config.plugins.begin()));
    config.plugins.erase(found);
    install(std::move(config), std::move(instances), false, std::move(turn));
}

std::pair<Config, Engine::Instances> Engine::current() const {
    const std::lock_guard lock(mutex_);
    if (closing()) {
        throw Error(ErrorCode::closed, why_refused(ErrorCode::closed));
    }
    return {config_, routing_->instances()};
}

void Engine::check_collections(const Config& config) const {
    for (const auto& [id, info] : collections_) {
        const auto wanted = declared(config, info.name);
        if (wanted.key != info.key_field || wanted.kind != info.kind) {
            throw Error(ErrorCode::config,
                        fmt::format("the collection {} is in use as {} with the key {}, and a "
                                    "reload cannot change that",
                                    quote(info.name), to_string(info.kind), quote(info.key_field)));
        }
    }
}

// Key order is the batcher's, which stays, so it holds across the swap.
void Engine::install(Config config, Instances instances, bool new_rules,
                     std::unique_lock<std::mutex> turn) {
    std::shared_ptr<const Routing> routing = std::make_shared<Routing>(instances, config);
    const Rules rules(config);
    const bool batching = config.batching.has_value();
    const auto cache = config.cache;
    auto log = config.log;
    {
        const std::lock_guard lock(mutex_);
        if (closing()) {
            throw Error(ErrorCode::closed, why_refused(ErrorCode::closed));
        }
        check_collections(config);
        std::erase_if(instances_, [](const auto& instance) { return instance.expired(); });
        for (const auto& instance : instances) {
            if (std::ranges::count(routing_->instances(), instance) == 0) {
                instances_.push_back(instance);
            }
        }
        // Callers may still read the limits that are replaced.
        if (config.limits != limits()) {
            limits_ = &all_limits_.emplace_back(config.limits);
        }
        has_lifecycle_ = routing->has_lifecycle();
        routing_.swap(routing);
        std::swap(config_, config);
    }
    // After the swap, so that nothing from the old plugins can enter the emptied cache.
    cache_->configure(cache);
    if (new_rules) {
        logger_->set_sink(std::move(log));
        loop_->configure(rules);
        ticks_->configure(batching ? &rules : nullptr);
    }
    turn.unlock();

    const auto old = routing->instances();
    routing.reset();
    // No batch outlasts the time-out, unless a caller asked for a longer one.
    const auto patience =
        std::min<std::chrono::milliseconds>(config.timeout, std::chrono::hours(1));
    for (const auto& instance : old) {
        if (std::ranges::count(instances, instance) == 0) {
            instance->retire(needs_this_thread() ? std::chrono::milliseconds(0) : patience);
        }
    }
}

void Engine::shut_down() {
    std::shared_ptr<const Routing> routing = std::make_shared<Routing>(Instances(), Config());
    std::vector<std::weak_ptr<Instance>> instances;
    // What the host's functions captured is let go, but collections keep their declarations.
    Config config;
    {
        const std::lock_guard lock(mutex_);
        has_lifecycle_ = false;
        routing_.swap(routing);
        instances_.swap(instances);
        config.collections = config_.collections;
        std::swap(config_, config);
    }
    cache_->configure(std::nullopt);
    for (auto known = instances.rbegin(); known != instances.rend(); ++known) {
        if (const auto instance = known->lock()) {
            instance->destroy();
        }
    }
    logger_->set_sink(nullptr);
}

}  // namespace sheaf::detail
