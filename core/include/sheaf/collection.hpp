// The calls on a collection of records.
#pragma once

#include <sheaf/call_options.hpp>
#include <sheaf/future.hpp>
#include <sheaf/item.hpp>
#include <sheaf/kinds.hpp>
#include <sheaf/query.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf {

class Write;

namespace detail {
struct CollectionInfo;
struct Watcher;
struct CollectionAccess;
}  // namespace detail

/// Keeps a `watch` alive. Once it is destroyed or stopped, the callback no longer runs.
class [[nodiscard]] Subscription {
public:
    Subscription() noexcept = default;
    Subscription(Subscription&&) noexcept = default;
    Subscription& operator=(Subscription&& other) noexcept;
    Subscription(const Subscription&) = delete;
    Subscription& operator=(const Subscription&) = delete;
    ~Subscription() { stop(); }

    /// Waits for a callback that is running on another thread. May be called from the callback.
    void stop() noexcept;

private:
    friend class Collection;

    detail::Ref<detail::Context> context_;
    std::shared_ptr<detail::Watcher> watcher_;
};

/// A cheap handle, safe to copy and to use from any thread. It may outlive its store, and then
/// its calls fail as `closed`. Calls that return a Future report every failure through it.
///
/// Within a group, one thread's calls give the results that they would give one after another, and
/// so do all threads' calls on one key. docs/batching.md lists the exceptions.
class Collection {
public:
    struct Page {
        /// It may be empty before the end.
        std::vector<Item> items;
        /// The cursor of the next page, or empty at the end.
        std::string next;
        /// A message for each record that cannot be given as an item: which one, and why.
        std::vector<std::string> omitted{};
    };

    [[nodiscard]] const std::string& name() const noexcept;
    [[nodiscard]] const std::string& key_field() const noexcept;
    [[nodiscard]] CollectionKind kind() const noexcept;

    // These six are queued when batching is on.

    /// The item, or nothing.
    Future<std::optional<Item>> find_first(Key key, const CallOptions& options = no_options) const;
    /// Every item whose field has that value, in key order.
    Future<std::vector<Item>> find_all_by(std::string_view field, const Scalar& value,
                                          const CallOptions& options = no_options) const;
    /// Gives the stored item, or `conflict` if the key exists. A missing or null key is assigned.
    Future<Item> create(std::string_view item, const CallOptions& options = no_options) const;
    /// Replaces the given top-level fields. Gives the stored item, or `not_found`.
    Future<Item> update(Key key, std::string_view fields,
                        const CallOptions& options = no_options) const;
    /// Stores the item whole, whether or not its key exists.
    Future<Item> upsert(std::string_view item, const CallOptions& options = no_options) const;
    /// Succeeds whether or not the key exists.
    Future<void> remove(Key key, const CallOptions& options = no_options) const;

    // The same for an Item, whose text is shared instead of copied.

    Future<Item> create(const Item& item, const CallOptions& options = no_options) const;
    Future<Item> update(Key key, const Item& fields, const CallOptions& options = no_options) const;
    Future<Item> upsert(const Item& item, const CallOptions& options = no_options) const;

    // These are never queued.

    Future<std::optional<Item>> find_first(const Query& query,
                                           const CallOptions& options = no_options) const;
    Future<std::vector<Item>> find_many(const Query& query,
                                        const CallOptions& options = no_options) const;
    /// A page of all items, in a size and an order that the backend picks; it is never cached. An
    /// empty cursor asks for the first. Gives `unsupported` if the plugin has no cursors, and
    /// `conflict` if records have moved between pages, so that the reading must start over.
    Future<Page> find_page(std::string_view cursor = {},
                           const CallOptions& options = no_options) const;

    /// An outcome per item, in order. They are not atomic; a Bulk is.
    Future<std::vector<Result<Item>>> create_many(const std::vector<std::string>& items,
                                                  const CallOptions& options = no_options) const;
    Future<std::vector<Result<Item>>> update_many(
        const std::vector<std::pair<Key, std::string>>& changes,
        const CallOptions& options = no_options) const;
    Future<std::vector<Result<void>>> remove_many(const std::vector<Key>& keys,
                                                  const CallOptions& options = no_options) const;

    /// Begins a write for a Bulk; see <sheaf/bulk.hpp>.
    [[nodiscard]] Write write() const;
    [[nodiscard]] Write write(Key key) const;

    // The cache. Of the options, these read `group` and `params`.

    /// The cached item with pending writes laid over it, without a fetch.
    [[nodiscard]] std::optional<Item> peek(const Key& key,
                                           const CallOptions& options = no_options) const;
    /// Caches an item as if it had just been fetched. Throws if it has no valid key.
    void prime(std::string_view item, const CallOptions& options = no_options) const;
    /// Calls `callback` on the store's loop each time a fetch, a write or an invalidation changes
    /// what `peek` gives. It must not block. Throws `config` if the store has no cache.
    Subscription watch(const Key& key, std::function<void(const std::optional<Item>&)> callback,
                       const CallOptions& options = no_options) const;
    /// Whether the cache holds a result to which a plugin gave this marker.
    [[nodiscard]] bool has_marker(std::string_view marker,
                                  const CallOptions& options = no_options) const;

    /// Drops, in every group, a key and the collection's cached queries.
    void invalidate(const Key& key) const;
    /// Drops, in every group, the results that carry this marker.
    void invalidate_marker(std::string_view marker) const;
    /// Drops everything of this collection.
    void invalidate() const;

private:
    friend struct detail::CollectionAccess;

    Collection(detail::Ref<detail::Context> context, const detail::CollectionInfo& info) noexcept
        : context_(std::move(context)), info_(&info) {}

    detail::Ref<detail::Context> context_;
    const detail::CollectionInfo* info_;
};

}  // namespace sheaf
