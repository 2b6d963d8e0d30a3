// What stands behind a Store: it builds the parts, wires them together, reloads and closes.
#pragma once

#include "cache/cache.hpp"
#include "dispatch/pipeline.hpp"

#include <memory>
#include <mutex>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf::detail {

/// Every public member is safe from any thread.
class Engine final : public Loop::Parts {
public:
    /// Builds a store without plugins. A null driver means a thread of its own.
    static Ref<Context> build(std::unique_ptr<Driver> driver);
    /// Throws `closed` in a child that has inherited the store.
    static Engine& of(const Ref<Context>& context) {
        throw_if_inherited(*context);
        return static_cast<Engine&>(Loop::of(context).parts());
    }

    /// See Store::reload, load_plugin and unload_plugin.
    void configure(Config config);
    void load_plugin(PluginConfig plugin);
    void unload_plugin(std::string_view name);

    /// See Store::close, async_close and the destructor.
    void close();
    Future<void> async_close();
    void release();

    /// For the public classes, which reach everything else through the Pipeline.
    [[nodiscard]] Cache& cache() noexcept { return cache_; }
    [[nodiscard]] const Recorder& recorder() const noexcept { return recorder_; }

private:
    explicit Engine(Loop& loop);

    /// Whether the calling thread may wait for the store. It may not if the store waits for it.
    [[nodiscard]] bool may_block() const;
    [[nodiscard]] bool has_blocking_host_hook() const;
    void drain();

    [[nodiscard]] std::pair<Config, Instances> current() const;
    std::shared_ptr<Instance> start_plugin(const PluginConfig& plugin, const Config& config);
    void install(Config config, const Instances& instances, bool new_settings,
                 std::unique_lock<std::mutex> changing);
    void shut_down() override;

    Loop& loop_;
    Recorder recorder_;
    Catalog catalog_;
    Router router_;
    Cache cache_;
    Pipeline pipeline_;

    /// Lets one change of configuration through at a time. It is taken before `mutex_`.
    std::mutex change_mutex_;
    /// Keeps a change and the shutdown apart.
    mutable std::mutex mutex_;
    Config config_;
    /// Every instance that may not be destroyed yet, of earlier configurations too.
    std::vector<std::weak_ptr<Instance>> instances_;
};

}  // namespace sheaf::detail
