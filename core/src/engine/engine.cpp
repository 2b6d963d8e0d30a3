#include "engine/engine.hpp"

#include "config/plugin_options.hpp"
#include "config/plugin_search.hpp"
#include "config/validate.hpp"

#include <sheaf/detail/promise.hpp>

#include <algorithm>
#include <future>

namespace sheaf::detail {

using namespace std::chrono_literals;

Ref<Context> Engine::build(std::unique_ptr<Driver> driver) {
    auto loop = make_ref<Loop>(std::move(driver));
    loop->set_parts(std::unique_ptr<Engine>(new Engine(*loop)));
    return loop;
}

Engine::Engine(Loop& loop)
    : loop_(loop), cache_(loop, router_), pipeline_(loop, catalog_, router_, cache_, recorder_) {}

void Engine::configure(Config config) {
    validate(config);
    std::unique_lock changing(change_mutex_);
    // The first sink hears the plugins start. A later one waits until its configuration is in.
    if (current().second.empty()) {
        loop_.logger()->set_sink(config.log);
    }
    Instances instances;
    for (const auto& plugin : config.plugins) {
        instances.push_back(start_plugin(plugin, config));
    }
    install(std::move(config), instances, true, std::move(changing));
}

void Engine::load_plugin(PluginConfig plugin) {
    std::unique_lock changing(change_mutex_);
    auto [config, instances] = current();
    config.plugins.push_back(std::move(plugin));
    validate(config);
    instances.push_back(start_plugin(config.plugins.back(), config));
    install(std::move(config), instances, false, std::move(changing));
}

void Engine::unload_plugin(std::string_view name) {
    std::unique_lock changing(change_mutex_);
    auto [config, instances] = current();
    const auto found = std::ranges::find(config.plugins, name, &PluginConfig::name);
    if (found == config.plugins.end()) {
        throw Error(ErrorCode::not_found, "there is no plugin named " + quote(name));
    }
    instances.erase(instances.begin() + (found - config.plugins.begin()));
    config.plugins.erase(found);
    install(std::move(config), instances, false, std::move(changing));
}

std::pair<Config, Instances> Engine::current() const {
    const std::lock_guard lock(mutex_);
    if (loop_.closing()) {
        throw Loop::closed_error();
    }
    return {config_, router_.current()->instances()};
}

std::shared_ptr<Instance> Engine::start_plugin(const PluginConfig& plugin, const Config& config) {
    try {
        Library library;
        if (plugin.descriptor != nullptr) {
            library = linked_library(*plugin.descriptor);
        } else if (!plugin.setup) {
            library = load_library(find_library(plugin, config));
        }
        const char* schema = plugin.setup ? nullptr : library.descriptor->options_schema;
        return std::make_shared<Instance>(plugin, library,
                                          checked_options(plugin, schema, config.base_directory),
                                          config, Instance::Host{loop_, catalog_, recorder_});
    } catch (const PluginFailure& failure) {
        throw failure.option ? option_error(plugin, *failure.option, failure.what())
                             : plugin_error(plugin, failure.what());
    }
}

// Order is kept by the batcher, which stays, so it holds across the swap.
void Engine::install(Config config, const Instances& instances, bool new_settings,
                     std::unique_lock<std::mutex> changing) {
    std::shared_ptr<const Routing> routing = std::make_shared<Routing>(instances, config);
    const auto warnings = routing->warnings();
    auto before = config;
    {
        const std::lock_guard lock(mutex_);
        if (loop_.closing()) {
            throw Loop::closed_error();
        }
        catalog_.configure(config);
        routing = router_.exchange(std::move(routing));
        std::swap(config_, before);
        std::erase_if(instances_, [](const auto& instance) { return instance.expired(); });
        for (const auto& instance : instances) {
            if (!routing->has(instance)) {
                instances_.push_back(instance);
            }
        }
    }
    // After the swap, so that nothing from the old plugins can enter the emptied cache.
    cache_.configure(config.cache);
    if (new_settings) {
        loop_.logger()->set_sink(std::move(config.log));
        pipeline_.configure(config);
    }
    changing.unlock();
    for (const auto& warning : warnings) {
        loop_.logger()->write(LogLevel::warning, {}, warning);
    }

    const auto old = routing->instances();
    const auto seen = std::make_shared<std::promise<void>>();
    const auto loop_has_run = seen->get_future();
    pipeline_.flush(std::move(routing), [seen] { seen->set_value(); });
    const auto is_kept = [&](const auto& instance) {
        return std::ranges::count(instances, instance) > 0;
    };
    // The host's executor may not be running, and then no wait would end early.
    const bool removes = !std::ranges::all_of(old, is_kept);
    const bool waits =
        removes && may_block() &&
        (loop_.has_own_thread() || loop_has_run.wait_for(1s) == std::future_status::ready);
    // No call outlasts the time-out, unless its caller asked for a longer one.
    const auto timeout = std::min<std::chrono::milliseconds>(before.timeout, 1h);
    for (const auto& instance : old) {
        if (!is_kept(instance)) {
            instance->destroy_when_unused(waits ? timeout : 0ms);
        }
    }
}

bool Engine::may_block() const {
    return !Call::inside_hook(loop_) && !loop_.on_executor();
}

void Engine::close() {
    if (!may_block()) {
        throw Error(
            ErrorCode::bad_request,
            "close() on the store's executor or in a hook would never end; use async_close");
    }
    drain();
}

// A handler on the host's executor should not block. But it can do the store's work itself, and
// that is better than a hook that outlives the objects which it uses.
void Engine::release() {
    if (may_block() ||
        (!Call::inside_hook(loop_) && !loop_.inside_pass() && has_blocking_host_hook())) {
        drain();
    } else {
        async_close();
    }
}

bool Engine::has_blocking_host_hook() const {
    return loop_.host_hooks().any_running() ||
           std::ranges::any_of(router_.current()->instances(), &Instance::has_blocking_host_hook);
}

void Engine::drain() {
    State::end_ticks();
    pipeline_.end_ticks();
    loop_.drain();
}

Future<void> Engine::async_close() {
    const auto closed = make_ref<ValueState<void>>(Ref<Context>(loop_));
    pipeline_.end_ticks();
    loop_.close_soon(closed);
    return closed->future();
}

void Engine::shut_down() {
    // The old ones are let go outside the lock, with all that the host's functions captured.
    std::shared_ptr<const Routing> routing = std::make_shared<Routing>(Instances(), Config());
    std::vector<std::weak_ptr<Instance>> instances;
    Config config;
    {
        const std::lock_guard lock(mutex_);
        routing = router_.exchange(std::move(routing));
        instances_.swap(instances);
        std::swap(config_, config);
    }
    cache_.configure(std::nullopt);
    for (auto known = instances.rbegin(); known != instances.rend(); ++known) {
        if (const auto instance = known->lock()) {
            instance->destroy();
        }
    }
    loop_.logger()->set_sink(nullptr);
}

}  // namespace sheaf::detail
