// One configured plugin, from `create` to `destroy`.
#pragma once

#include "observe/logger.hpp"

#include <sheaf/config.hpp>
#include <sheaf/store.hpp>

#include <condition_variable>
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
class Workers;

struct BoundHook {
    [[nodiscard]] bool ordered() const noexcept { return (flags & SHEAF_HOOK_ORDERED) != 0; }

    Hook kind;
    std::uint32_t flags;
    std::string name;
    void (*run)(void* data, sheaf_call call);
    void* data;
    Instance* instance;
};

constexpr bool is_lifecycle(Hook kind) noexcept {
    return kind >= Hook::before_fetch && kind <= Hook::after_mutation;
}

constexpr bool is_effect(Hook kind) noexcept {
    return kind == Hook::effect_hook || kind == Hook::effect_action;
}

/// The plugin is destroyed when the last Routing that holds it goes. This object lives on while a
/// call that nobody waits for is still open. Safe from any thread.
class Instance : public std::enable_shared_from_this<Instance> {
public:
    /// Loads and creates the plugin. Throws `config` or `plugin`.
    Instance(const PluginConfig& plugin, const Config& config, std::shared_ptr<Logger> logger);
    Instance(const Instance&) = delete;
    Instance& operator=(const Instance&) = delete;
    ~Instance();

    [[nodiscard]] const std::string& name() const noexcept { return info_.name; }
    [[nodiscard]] const PluginInfo& info() const noexcept { return info_; }
    /// Null if it has none. Only effects have a name.
    [[nodiscard]] const BoundHook* hook(Hook kind, std::string_view name = {}) const noexcept;
    [[nodiscard]] bool lists(std::string_view collection) const noexcept;
    [[nodiscard]] bool is_offered(std::string_view collection) const noexcept {
        return info_.collections.empty() || lists(collection);
    }
    /// Whether it has any hook that reads or writes data.
    [[nodiscard]] bool is_backend() const noexcept;

    /// Calls the hook: here, or on a worker if it is blocking.
    void invoke(const BoundHook& hook, sheaf_call call);

    /// A Routing holds it from `enter` to `leave`.
    void enter();
    void leave();
    /// Makes the next `drain` the one to destroy the plugin, instead of the last `leave`.
    void reserve_drain();
    /// Waits for the last `leave`, and destroys the plugin.
    void drain();

private:
    void retire();
    void destroy();

    PluginInfo info_;
    sheaf_logger logger_;
    std::vector<BoundHook> hooks_;
    std::unique_ptr<Workers> workers_;
    void* plugin_ = nullptr;
    void (*destroy_)(void*) = nullptr;

    std::mutex mutex_;
    std::condition_variable left_;
    std::size_t routings_ = 0;
    bool drain_reserved_ = false;
};

}  // namespace sheaf::detail
