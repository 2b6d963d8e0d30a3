// Results that need not be fetched again, and the pending writes that lie over them.
#pragma once

#include "cache/entries.hpp"
#include "dispatch/cache_stage.hpp"
#include "dispatch/router.hpp"

#include <sheaf/config.hpp>
#include <sheaf/observe.hpp>

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::detail {

/// Safe from any thread. Where it cannot be sure that a result is the latest, it keeps none.
class Cache final : public CacheStage {
public:
    Cache(Loop& loop, const Router& router) noexcept : loop_(loop), router_(router) {}

    /// Empties it. Results of operations that are under way are not kept.
    void configure(std::optional<CacheConfig> config);

    void invalidate(const WrittenKeys& written) override;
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

    // operations.cpp. An operation's token is the logical time at which it began.
    LogicalTime begin(Op& op) override;
    void finish(const QueuedOp& op, LogicalTime begun) override;
    void begin_job(const CollectionInfo& collection) override;
    void end_job(const CollectionInfo& collection) override;
    LogicalTime begin_read(Op& op, CollectionCache& cached);
    LogicalTime begin_fetch(const Op& op, CollectionCache& cached);
    LogicalTime begin_write(const Op& op, CollectionCache& cached);
    void finish_fetch(const Op& op, LogicalTime begun, CollectionCache& cached);
    void finish_write(const QueuedOp& op, LogicalTime begun, CollectionCache& cached);
    void note_write(const QueuedOp& op, LogicalTime begun, Slot& slot, bool is_latest);
    void note_failure(const Op& op, Slot& slot, ErrorCode code);

    // cache.cpp
    [[nodiscard]] Time now() const;
    CollectionCache& cache_of(const CollectionInfo& collection);
    static Slot& slot_of(CollectionCache& cached, const std::string& name, bool is_query = false);
    static Slot* find_slot(CollectionCache::Slots& slots, const std::string& name);
    void keep(Slot& slot, Scope scope, const Outcome& outcome, LogicalTime as_of);
    void drop(Entry& entry);
    void drop_entries(Slot& slot);
    void drop_queries(CollectionCache& cached);
    void drop_key(CollectionCache& cached, const std::string& key);
    void drop_all(CollectionCache& cached);
    /// After a write that may have changed any linked record. It spares that write's own slot.
    void drop_linked(LinkCache& link, const Slot* own);
    /// The last step of each change to a slot, which may be gone afterwards.
    void publish(Slot& slot);
    static void forget_if_unused(Slot& slot);

    Loop& loop_;
    const Router& router_;

    mutable std::mutex mutex_;
    CacheConfig config_;
    LogicalTime clock_ = 0;
    std::map<std::uintptr_t, LinkCache> links_;
    std::map<std::string, CollectionCache, std::less<>> collections_;
    /// The least recently used first.
    ListOf<Entry, &Entry::use_hook> by_use_;
    std::size_t entries_ = 0;
    std::size_t bytes_ = 0;
    std::uint64_t hits_ = 0;
    std::uint64_t misses_ = 0;
};

}  // namespace sheaf::detail
