// The store: where a host begins.
#pragma once

#include <sheaf/collection.hpp>
#include <sheaf/config.hpp>
#include <sheaf/executor.hpp>
#include <sheaf/future.hpp>
#include <sheaf/observe.hpp>

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf {

class Blobs;
class Bulk;
class Dict;
class Documents;
class Effects;
class List;
class Log;
class Session;
template <class T>
class TypedCollection;

namespace detail {
struct StoreAccess;
}  // namespace detail

/// The library's version, such as "1.0.0".
std::string_view version() noexcept;

/// Holds back the calling thread's queued calls, so that they leave together. They count as made
/// when it ends: at `end`, at scope exit, or at this thread's first wait on any future.
/// A tick begun inside another is part of the outer one. A full batch, and a call that is not
/// queued, leave without waiting for the end.
class [[nodiscard]] Tick {
public:
    Tick(Tick&&) noexcept = default;
    Tick& operator=(Tick&& other) noexcept;
    Tick(const Tick&) = delete;
    Tick& operator=(const Tick&) = delete;
    ~Tick() { end(); }

    void end() noexcept;

private:
    friend class Store;

    explicit Tick(std::shared_ptr<detail::TickState> state) noexcept : state_(std::move(state)) {}

    std::shared_ptr<detail::TickState> state_;
};

/// Every member is safe to call from any thread.
///
/// The store's loop runs non-blocking hooks and continuations, one at a time. It runs on the
/// executor; a store with its own thread also runs it on a thread that is blocked in a wait.
///
/// In a forked child, calls on an inherited store fail as `closed`, and closing it does nothing.
class Store {
public:
    /// Loads the plugins. Throws `config` or `plugin`.
    static Store open(const std::filesystem::path& file, Executor executor = {});
    static Store open(Config config, Executor executor = {});

    Store(Store&&) noexcept = default;
    Store& operator=(Store&& other) noexcept;
    Store(const Store&) = delete;
    Store& operator=(const Store&) = delete;
    /// As `close`. In a hook or a continuation it cannot wait, and is as `async_close`. So it is on
    /// the host's executor, unless the host has a blocking hook.
    ~Store();

    /// An undeclared collection holds records with the key "id".
    /// Throws `bad_request` for a name that is empty, too long, or not UTF-8.
    [[nodiscard]] Collection collection(std::string_view name) const;
    /// The same with items of type T; see <sheaf/typed.hpp>.
    template <class T>
    [[nodiscard]] TypedCollection<T> collection(std::string_view name) const {
        return TypedCollection<T>(collection(name));
    }

    /// See <sheaf/bulk.hpp>.
    [[nodiscard]] Bulk bulk() const;
    [[nodiscard]] Session session() const;
    [[nodiscard]] Effects effects() const;

    /// See <sheaf/structures.hpp>. Each throws `bad_request` unless the name is declared so.
    [[nodiscard]] Dict dict(std::string_view name) const;
    [[nodiscard]] List list(std::string_view name) const;
    [[nodiscard]] Log log(std::string_view name) const;
    [[nodiscard]] Blobs blobs(std::string_view name) const;
    [[nodiscard]] Documents documents(std::string_view name) const;

    /// For plain threads. On an executor, handlers that are ready together are a tick already.
    Tick tick() const;
    /// Sends everything that is queued, in open ticks too, without waiting for results.
    void flush() const;
    /// Flushes, waits for every result, destroys the plugins, and refuses later calls as `closed`.
    /// It returns only when no hook of the host's is running, however long that takes.
    /// It does the remaining work on the calling thread, so it needs no running executor.
    /// On the executor it throws `bad_request`, like every blocking wait.
    void close() const;
    /// The same without blocking. The executor does the work, and destroys the plugins.
    Future<void> async_close() const;

    /// Switches to a new configuration. Calls made before it, queued ones too, go to the old plugin
    /// instances, which are then destroyed. Order holds throughout. If it throws, nothing changes.
    /// A collection that is in use cannot change its key or kind. These three empty the cache.
    /// They block while plugins start, and for up to the time-out while old ones drain, so keep
    /// them off the executor.
    void reload(Config config) const;
    /// Appends a plugin, or takes one away by its name. The others keep their instances.
    void load_plugin(PluginConfig plugin) const;
    void unload_plugin(std::string_view name) const;

    [[nodiscard]] Stats stats() const;
    [[nodiscard]] std::vector<PluginInfo> plugins() const;
    /// The hooks that an operation is offered to, in order, if it is queued or if it is not.
    [[nodiscard]] std::vector<RouteStep> route(std::string_view collection, OpType type,
                                               bool queued = true) const;
    /// Whether the collection's records can depend on each other, as far as the config or its
    /// plugin has said by now. Nothing if neither has.
    [[nodiscard]] std::optional<bool> is_linked(std::string_view collection) const;
    /// Asks one plugin entry what it finds in its own options, or with a collection, has it probe
    /// its backend by reads. <sheaf/abi/op_type.h> describes the answer. Gives `not_found` for an
    /// unknown entry, and `unsupported` for one without a `check` hook.
    Future<Item> check(std::string_view entry, std::string_view collection = {}) const;
    /// The columns that the collection's plugin declares, in the form of <sheaf/abi/columns.h>.
    /// Where it declares none, the array is empty.
    Future<Item> columns(std::string_view collection) const;

private:
    friend struct detail::StoreAccess;

    explicit Store(detail::Ref<detail::Context> context) noexcept : context_(std::move(context)) {}

    detail::Ref<detail::Context> context_;
};

}  // namespace sheaf
