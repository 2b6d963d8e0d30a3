// What the cache keeps for one collection.
#pragma once

#include "future/time.hpp"
#include "memory/list.hpp"
#include "ops/request.hpp"

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <vector>

namespace sheaf::detail {

struct CollectionCache;
struct Slot;

/// The cache's logical clock. It orders the start of each operation against what invalidates it.
using LogicalTime = std::uint64_t;

/// Who may see an entry.
struct Scope {
    auto operator<=>(const Scope&) const = default;

    std::string group;
    std::string params;
};

struct Entry {
    Slot* slot = nullptr;
    const Scope* scope = nullptr;
    /// Never an error.
    Outcome outcome;
    /// When the operation that gave it began.
    LogicalTime as_of = 0;
    Time expires = Time::max();
    std::size_t bytes = 0;
    /// A write failed in a way that proves nothing. `peek` still shows it, but finds fetch.
    bool doubtful = false;
    ListHook use_hook;
    ListHook link_hook;
};

/// The writes to a key, or to linked records, that have ended.
class WriteHistory {
public:
    /// Notes the end of a write. Tells whether nothing that is unordered against it has ended since
    /// it began, and nothing that follows it. Writes of one `writer` are ordered by `sequence`.
    bool add(std::string_view writer, std::uint64_t sequence, LogicalTime begun, LogicalTime now);
    /// When the latest ended.
    [[nodiscard]] LogicalTime written() const noexcept { return written_; }

private:
    LogicalTime written_ = 0;
    /// The latest before it that was of another writer.
    LogicalTime written_by_other_ = 0;
    std::string writer_;
    std::uint64_t sequence_ = 0;
};

/// A write that has no result yet.
struct PendingWrite {
    std::string group;
    OpType type;
    Ref<Text> item;
    bool visible;
};

struct Watcher {
    /// Held while the callback runs, and guards `stopped`.
    std::recursive_mutex running;
    bool stopped = false;
    std::function<void(const std::optional<Item>&)> callback;

    // Guarded by the cache's mutex.
    Slot* slot = nullptr;
    Scope scope;
    std::optional<Item> seen;
};

/// One key, or one query. It exists only while it has a use.
struct Slot {
    [[nodiscard]] bool unused() const noexcept {
        return entries.empty() && writes.empty() && watchers.empty() && fetches == 0;
    }
    /// The live entry of that scope, or null.
    [[nodiscard]] Entry* entry(const Scope& scope, Time now);
    /// That entry's item with the pending writes of its group applied.
    [[nodiscard]] std::optional<Item> view(const Scope& scope, Time now);

    CollectionCache* owner = nullptr;
    const std::string* name = nullptr;
    bool is_query = false;
    std::map<Scope, Entry> entries;
    std::map<LogicalTime, PendingWrite> writes;
    std::vector<std::shared_ptr<Watcher>> watchers;
    /// Those in flight, for whose sake the times below are remembered.
    std::size_t fetches = 0;
    /// When the latest fetch began.
    LogicalTime fetched = 0;
    LogicalTime invalidated = 0;
    WriteHistory history;
};

/// The linked collections of one plugin entry. A write to any of them may change all their records.
struct LinkCache {
    ListOf<Entry, &Entry::link_hook> entries;
    /// Jobs too.
    std::size_t pending_writes = 0;
    WriteHistory history;
};

struct CollectionCache {
    using Slots = std::unordered_map<std::string, Slot>;

    Slots keys;
    Slots queries;
    std::set<std::tuple<std::string_view, Entry*>> markers;
    /// Null while its records are independent. It was looked up at that sheaf_links::version.
    LinkCache* link = nullptr;
    std::uint64_t links_version = 0;

    /// All pending writes; those of them that are jobs, which may change any record; and when those
    /// began that have no key yet, which may fill any gap.
    std::size_t pending_writes = 0;
    std::size_t pending_jobs = 0;
    std::set<LogicalTime> keyless_writes;

    /// The fetches of queries that are in flight, and when the latest began.
    std::size_t query_fetches = 0;
    LogicalTime queries_fetched = 0;
    LogicalTime invalidated = 0;
    LogicalTime queries_invalidated = 0;
    LogicalTime markers_invalidated = 0;
};

}  // namespace sheaf::detail
