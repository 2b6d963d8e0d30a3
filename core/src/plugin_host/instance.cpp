#include "plugin_host/instance.hpp"

#include "plugin_host/call.hpp"
#include "plugin_host/host_api.hpp"
#include "plugin_host/setup.hpp"
#include "text/format.hpp"
#include "text/paths.hpp"

#include <sheaf/sdk/descriptor.hpp>
#include <sheaf/sdk/thread.hpp>

#include <algorithm>
#include <thread>

namespace sheaf::detail {
namespace {

/// The plugin behind PluginConfig::setup. It keeps what the function captured.
struct InProcess {
    InProcess(plugin::Setup& setup, std::function<void(plugin::Setup&)> function)
        : set_up(std::move(function)) {
        set_up(setup);
    }

    std::function<void(plugin::Setup&)> set_up;
};

std::string offered_collections(const PluginConfig& plugin, const Config& config) {
    auto offered = plugin.collections.empty() ? config.collections : decltype(config.collections){};
    for (const auto& name : plugin.collections) {
        offered[name] = declared(config.collections, name);
    }
    std::string json;
    for (const auto& [name, collection] : offered) {
        json += fmt::format(R"({}{}:{{"key":{},"kind":"{}"}})", json.empty() ? "" : ",",
                            quote(name), quote(collection.key), to_string(collection.kind));
    }
    return "{" + json + "}";
}

PluginFailure failure_of(const Library& library, const sheaf_setup& setup) {
    if (setup.failed_option) {
        return PluginFailure(setup.failure, setup.failed_option);
    }
    const auto place = library.path.empty() ? "" : " (" + path_text(library.path) + ")";
    return PluginFailure(fmt::format("it failed to start{}: {}", place, setup.failure));
}

}  // namespace

Instance::Instance(const PluginConfig& plugin, const Library& library, std::string options,
                   const Config& config, Host host)
    : host_(host),
      logger_(std::make_shared<sheaf_logger>(sheaf_logger{host.loop.logger(), plugin.name})),
      links_(std::make_shared<sheaf_links>(plugin.linked)) {
    info_.name = plugin.name;
    info_.collections = plugin.collections;
    info_.library = library.path;
    sheaf_setup setup;
    setup.name = plugin.name;
    setup.options = std::move(options);
    setup.collections = offered_collections(plugin, config);
    setup.logger = logger_.get();
    setup.links = links_.get();

    sheaf_status status = SHEAF_OK;
    if (const auto* descriptor = library.descriptor) {
        info_.plugin = descriptor->name;
        info_.version = descriptor->version;
        status = descriptor->create(&host_api, &setup, &plugin_);
        destroy_ = descriptor->destroy;
    } else {
        using Held = plugin::detail::Instance<InProcess>;
        info_.plugin = "host";
        status = Held::create(&host_api, &setup, &plugin_, plugin.setup);
        destroy_ = &Held::destroy;
    }
    if (status != SHEAF_OK) {
        throw failure_of(library, setup);
    }

    // Instances are created in the order in which they are offered operations.
    static std::atomic<std::uint32_t> instances{0};
    serial_ = ++instances;
    workers_.emplace_back(setup.workers);
    hooks_ = std::move(setup.hooks);
    std::ranges::stable_sort(hooks_, {}, &BoundHook::kind);
    for (auto& hook : hooks_) {
        bind(hook, setup.workers);
    }
}

void Instance::bind(BoundHook& hook, std::size_t shared_workers) {
    hook.instance = this;
    hook.counts = &host_.recorder.counts_of(info_.name, hook.kind);
    hook.rank = std::uint64_t{tier_number(hook.kind)} << 32U | serial_;
    if (hook.worker_count != SIZE_MAX) {
        hook.workers = &workers_.emplace_back(hook.worker_count);
    } else if (hook.blocking()) {
        hook.worker_count = shared_workers;
        hook.workers = &workers_.front();
    }
    if (info_.library.empty()) {
        const auto name = hook.name.empty() ? "" : " " + quote(hook.name);
        hook.in_host = host_.loop.host_hooks().add(
            info_.name, fmt::format("hook {}{}", to_string(hook.kind), name));
    }
    hook.effect_permits = AsyncSemaphore(hook.worker_count);
    if (hook.kind == Hook::effect_hook) {
        info_.effect_hooks.push_back(hook.name);
    } else if (hook.kind == Hook::effect_action) {
        info_.effect_actions.push_back(hook.name);
    } else {
        info_.hooks.push_back(hook.kind);
    }
}

Instance::~Instance() {
    destroy();
}

const BoundHook* Instance::hook(Hook kind, std::string_view name) const noexcept {
    const auto found = std::ranges::find_if(
        hooks_, [&](const BoundHook& hook) { return hook.kind == kind && hook.name == name; });
    return found == hooks_.end() ? nullptr : &*found;
}

bool Instance::lists(std::string_view collection) const noexcept {
    return std::ranges::find(info_.collections, collection) != info_.collections.end();
}

bool Instance::is_backend() const noexcept {
    return std::ranges::any_of(info_.hooks, [](Hook kind) {
        return !is_lifecycle(kind) && kind != Hook::check && kind != Hook::columns;
    });
}

bool Instance::has_blocking_host_hook() const noexcept {
    return info_.library.empty() && std::ranges::any_of(hooks_, &BoundHook::blocking);
}

bool Instance::run_unless_destroyed(sheaf_call call) {
    ++lifecycle_calls_;
    const bool alive = !destroyed_;
    if (alive) {
        Call::run(call);
    }
    --lifecycle_calls_;
    return alive;
}

void Instance::enter() {
    const std::lock_guard lock(mutex_);
    ++routings_;
}

void Instance::leave() {
    const std::lock_guard lock(mutex_);
    if (--routings_ > 0) {
        return;
    }
    left_.notify_all();
    if (unwanted_ && !destroyed_) {
        plugin::start_thread("sheaf-unload", [self = shared_from_this()] {
            self->destroy();
        }).detach();
    }
}

void Instance::destroy_when_unused(std::chrono::milliseconds timeout) {
    std::unique_lock lock(mutex_);
    if (left_.wait_for(lock, timeout, [this] { return routings_ == 0; })) {
        lock.unlock();
        return destroy();
    }
    unwanted_ = true;
}

void Instance::destroy() {
    const std::lock_guard lock(destroy_mutex_);
    if (destroyed_.exchange(true)) {
        return;
    }
    while (lifecycle_calls_ > 0) {
        std::this_thread::sleep_for(std::chrono::microseconds(100));
    }
    // The plugin goes once the last of the workers has ended.
    const auto last = [running = std::make_shared<std::atomic<std::size_t>>(workers_.size()),
                       function = destroy_, plugin = plugin_, logger = logger_, links = links_] {
        if (--*running == 0 && function != nullptr) {
            function(plugin);
        }
    };
    for (auto& workers : workers_) {
        if (!workers.stop(last)) {
            logger_->logger->write(
                LogLevel::warning, info_.name,
                "a blocking hook has not returned, so the plugin is destroyed when it does");
        }
    }
}

}  // namespace sheaf::detail
