// Results that need not be fetched again, and the pending writes that lie over them.
#pragma once

#include "cache/shelf.hpp"

#include <sheaf/config.hpp>
#include <sheaf/observe.hpp>

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::detail {

class Engine;

/// Safe from any thread. Where it cannot be sure that a result is the latest, it keeps none.
class Cache {
public:
    explicit Cache(Engine& engine) noexcept : engine_(engine) {}

    [[nodiscard]] bool enabled() const noexcept { return enabled_.load(); }
    /// Empties it. Results of operations that are under way are not kept.
    void configure(std::optional<CacheConfig> config);

    // operations.cpp

    /// It may resolve `op.outcome`, and then may give a fetch to send in the operation's place.
    Ref<Op> begin(Op& op);
    /// For each operation that has a `cache_clock`, and each write, once it has its outcome.
    void finish(Op& op);

    // cache.cpp

    /// Without a key, everything of the collection.
    void invalidate(const CollectionInfo& collection, std::optional<std::string_view> key);
    void invalidate_marker(const CollectionInfo& collection, std::string_view marker);
    [[nodiscard]] bool has_marker(const CollectionInfo& collection, std::string_view marker,
                                  const Scope& scope);
    [[nodiscard]] std::optional<Item> peek(const CollectionInfo& collection, const std::string& key,
                                           const Scope& scope);
    void prime(const Request& request);
    void watch(const CollectionInfo& collection, const std::string& key,
               const std::shared_ptr<Watcher>& watcher);
    void unwatch(Watcher& watcher);
    void add_to(Stats& stats) const;

    static Scope scope_of(const Request& request) {
        return {std::string(request.group()), std::string(request.params())};
    }

private:
    using Lock = std::lock_guard<std::mutex>;

    Ref<Op> begin_read(Op& op, Shelf& shelf);
    void begin_fetch(Op& op, Shelf& shelf);
    void begin_write(Op& op, Shelf& shelf);
    void finish_fetch(const Op& op, Shelf& shelf);
    void finish_write(const Op& op, Shelf& shelf);
    void note_write(const Op& op, Slot& slot);
    void note_failure(const Op& op, Slot& slot, ErrorCode code);

    [[nodiscard]] Time now() const;
    Shelf& shelf_of(const CollectionInfo& collection);
    static Slot& slot_of(Shelf& shelf, const std::string& name, bool is_query = false);
    static Slot* find_slot(Shelf::Slots& slots, const std::string& name);
    void keep(Slot& slot, Scope scope, const Outcome& outcome, Moment as_of);
    void drop(Entry& entry);
    void drop_entries(Slot& slot);
    void drop_queries(Shelf& shelf);
    void drop_key(Shelf& shelf, const std::string& key);
    void drop_all(Shelf& shelf);
    /// The last step of each change to a slot, which may be gone afterwards.
    void settle(Slot& slot);
    static void forget_if_unused(Slot& slot);

    Engine& engine_;
    std::atomic<bool> enabled_{false};

    mutable std::mutex mutex_;
    CacheConfig config_;
    Moment clock_ = 0;
    std::map<std::string, Shelf, std::less<>> shelves_;
    /// The least recently used first.
    ListOf<Entry, &Entry::use_hook> by_use_;
    std::size_t entries_ = 0;
    std::size_t bytes_ = 0;
    std::uint64_t hits_ = 0;
    std::uint64_t misses_ = 0;
};

}  // namespace sheaf::detail
