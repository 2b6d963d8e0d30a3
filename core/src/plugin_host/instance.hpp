// One configured plugin, from `create` to `destroy`.
#pragma once

#include "observe/recorder.hpp"
#include "ops/catalog.hpp"
#include "plugin_host/library.hpp"
#include "plugin_host/links.hpp"
#include "plugin_host/workers.hpp"
#include "runtime/async_semaphore.hpp"
#include "runtime/loop.hpp"

#include <sheaf/config.hpp>
#include <sheaf/observe.hpp>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <list>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

struct sheaf_logger {
    std::shared_ptr<sheaf::detail::Logger> logger;
    std::string plugin;
};

namespace sheaf::detail {

class Instance;

struct BoundHook {
    [[nodiscard]] bool ordered() const noexcept { return (flags & SHEAF_HOOK_ORDERED) != 0; }
    [[nodiscard]] bool blocking() const noexcept { return (flags & SHEAF_HOOK_BLOCKING) != 0; }
    [[nodiscard]] bool checked() const noexcept { return (flags & SHEAF_HOOK_CHECKED_JSON) != 0; }
    [[nodiscard]] bool takes_cursor() const noexcept { return (flags & SHEAF_HOOK_CURSOR) != 0; }
    [[nodiscard]] bool gives_vectors() const noexcept { return (flags & SHEAF_HOOK_VECTORS) != 0; }

    Hook kind;
    std::uint32_t flags;
    std::string name;
    void (*run)(void* data, sheaf_call call);
    void* data;
    /// How many of its calls can be under way at once. `workers` is null unless it is blocking.
    std::size_t worker_count = SIZE_MAX;
    Workers* workers = nullptr;
    Instance* instance = nullptr;
    HookCounts* counts = nullptr;
    /// Null if its code is in a plugin's library.
    std::shared_ptr<HostHooks::Entry> in_host{};
    /// Orders hooks by tier, then by plugin.
    std::uint64_t rank = 0;

    /// For the loop: a permit for each worker, and whether the log has said that there are too few.
    mutable AsyncSemaphore effect_permits{SIZE_MAX};
    mutable bool warned = false;
};

constexpr bool is_lifecycle(Hook kind) noexcept {
    return kind >= Hook::before_fetch && kind <= Hook::after_mutation;
}

constexpr bool is_effect(Hook kind) noexcept {
    return kind == Hook::effect_hook || kind == Hook::effect_action;
}

/// 1, 2 or 3, and 0 for a hook outside the tiers.
constexpr unsigned tier_number(Hook kind) noexcept {
    if (kind > Hook::delete_item) {
        return 0;
    }
    return 1U + (kind > Hook::batch ? 1U : 0U) + (kind > Hook::batch_mutate ? 1U : 0U);
}

/// This object outlives the plugin while a call that nobody waits for is still open.
/// Safe from any thread.
class Instance : public std::enable_shared_from_this<Instance> {
public:
    /// The parts of the store that a plugin's calls use.
    struct Host {
        Loop& loop;
        const Catalog& catalog;
        Recorder& recorder;
    };

    /// Creates the plugin from `library`, or if that is empty from `plugin.setup`. `options` are
    /// the JSON that the plugin gets. Throws PluginFailure.
    Instance(const PluginConfig& plugin, const Library& library, std::string options,
             const Config& config, Host host);
    Instance(const Instance&) = delete;
    Instance& operator=(const Instance&) = delete;
    ~Instance();

    [[nodiscard]] const std::string& name() const noexcept { return info_.name; }
    [[nodiscard]] const PluginInfo& info() const noexcept { return info_; }
    /// Rises with each instance that the process creates.
    [[nodiscard]] std::uint32_t serial() const noexcept { return serial_; }
    [[nodiscard]] const sheaf_links& links() const noexcept { return *links_; }
    /// Null if it has none. Only effects have a name.
    [[nodiscard]] const BoundHook* hook(Hook kind, std::string_view name = {}) const noexcept;
    [[nodiscard]] bool lists(std::string_view collection) const noexcept;
    [[nodiscard]] bool is_offered(std::string_view collection) const noexcept {
        return info_.collections.empty() || lists(collection);
    }
    /// Whether it has any hook that reads or writes data.
    [[nodiscard]] bool is_backend() const noexcept;

    /// Only for a call, since that keeps the store alive.
    [[nodiscard]] Loop& loop() const noexcept { return host_.loop; }
    [[nodiscard]] const Limits& limits() const noexcept { return host_.catalog.limits(); }
    /// Runs a lifecycle hook here, unless the plugin is destroyed. Tells whether it ran.
    bool run_unless_destroyed(sheaf_call call);

    [[nodiscard]] bool has_blocking_host_hook() const noexcept;

    /// A Routing holds it from `enter` to `leave`.
    void enter();
    void leave();
    /// Destroys the plugin after the last `leave`: here if that comes within `timeout`, and
    /// otherwise on a thread of its own.
    void destroy_when_unused(std::chrono::milliseconds timeout);
    /// Destroys the plugin now, or waits for the thread that is doing so.
    void destroy();

private:
    void bind(BoundHook& hook, std::size_t shared_workers);

    Host host_;
    PluginInfo info_;
    std::shared_ptr<sheaf_logger> logger_;
    std::shared_ptr<sheaf_links> links_;
    std::uint32_t serial_ = 0;
    std::vector<BoundHook> hooks_;
    /// The instance's own, and then those of the hooks that have some.
    std::list<Workers> workers_;
    void* plugin_ = nullptr;
    void (*destroy_)(void*) = nullptr;

    std::mutex destroy_mutex_;
    std::atomic<bool> destroyed_{false};
    std::atomic<std::size_t> lifecycle_calls_{0};

    std::mutex mutex_;
    std::condition_variable left_;
    std::size_t routings_ = 0;
    bool unwanted_ = false;
};

}  // namespace sheaf::detail
