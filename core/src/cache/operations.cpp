// What the cache does as an operation begins and ends.
#include "cache/cache.hpp"
#include "ops/item_access.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

/// Whether its result shows in the cache. A write also shows there while it is pending.
bool shows(const Op& op) noexcept {
    return op.is_host_call() && op.policy != FetchPolicy::no_cache;
}

/// Whether a pending write may change what a read gives. `slot` is that of its key, or null.
bool is_behind_write(const Op& op, const CollectionCache& cached, const Slot* slot, bool exists) {
    if (cached.link != nullptr) {
        return cached.link->pending_writes > 0;
    }
    if (!op.has_key) {
        return cached.pending_writes > 0;
    }
    return (slot != nullptr && !slot->writes.empty()) || cached.pending_jobs > 0 ||
           (!exists && !cached.keyless_writes.empty());
}

/// A fetch that began before then may give a stale result. `slot` is that of its key, or null.
LogicalTime stale_before(const CollectionCache& cached, const Slot* slot, bool marked) {
    return std::max({slot != nullptr ? cached.invalidated : cached.queries_invalidated,
                     slot != nullptr ? std::max(slot->invalidated, slot->history.written()) : 0,
                     marked ? cached.markers_invalidated : 0,
                     cached.link != nullptr ? cached.link->history.written() : 0});
}

void count_pending(CollectionCache& cached, int change) noexcept {
    cached.pending_writes += static_cast<std::size_t>(change);
    if (cached.link != nullptr) {
        cached.link->pending_writes += static_cast<std::size_t>(change);
    }
}

}  // namespace

// These count even while the cache is off, since a reload may come between the two.
void Cache::begin_job(const CollectionInfo& collection) {
    const Lock lock(mutex_);
    CollectionCache& cached = cache_of(collection);
    ++cached.pending_jobs;
    count_pending(cached, 1);
}

void Cache::end_job(const CollectionInfo& collection) {
    const Lock lock(mutex_);
    CollectionCache& cached = cache_of(collection);
    --cached.pending_jobs;
    count_pending(cached, -1);
}

LogicalTime Cache::begin(Op& op) {
    if (op.is_write ? !op.collection->holds_records() : !shows(op)) {
        return 0;
    }
    const Lock lock(mutex_);
    CollectionCache& cached = cache_of(*op.collection);
    return op.is_write ? begin_write(op, cached) : begin_read(op, cached);
}

void Cache::finish(const QueuedOp& op, LogicalTime begun) {
    if (!op.collection->holds_records()) {
        return;
    }
    const Lock lock(mutex_);
    CollectionCache& cached = cache_of(*op.collection);
    op.is_write ? finish_write(op, begun, cached) : finish_fetch(op, begun, cached);
}

LogicalTime Cache::begin_read(Op& op, CollectionCache& cached) {
    if (op.policy == FetchPolicy::fetch_only) {
        return begin_fetch(op, cached);
    }
    const auto scope = scope_of(op);
    const auto time = now();
    Slot* slot = op.has_key ? find_slot(cached.keys, op.key)
                            : find_slot(cached.queries, op.extras->arguments);
    Entry* entry = slot != nullptr ? slot->entry(scope, time) : nullptr;
    // Behind a pending write, a find must wait for it.
    if (entry != nullptr && op.policy != FetchPolicy::cache_only &&
        (entry->doubtful || is_behind_write(op, cached, slot, bool(entry->outcome.item)))) {
        entry = nullptr;
    }
    ++(entry != nullptr ? hits_ : misses_);
    if (entry != nullptr) {
        by_use_.push_back(*entry);
        op.outcome = entry->outcome.copy();
    }

    if (op.policy == FetchPolicy::cache_only) {
        op.outcome.resolved = true;
        if (!op.has_key) {
            op.outcome.extend();
        } else if (slot != nullptr) {
            const auto item = slot->view(scope, time);
            op.outcome.item = item ? ItemAccess::text(*item) : Ref<Text>();
        }
    } else if (entry == nullptr || op.policy == FetchPolicy::cache_and_fetch) {
        return begin_fetch(op, cached);
    }
    return 0;
}

// A read that would take a cached result may as well take that of a fetch which is out, unless
// something has happened since. It gets that fetch's time, which tells the batcher so.
LogicalTime Cache::begin_fetch(const Op& op, CollectionCache& cached) {
    Slot* slot = op.has_key ? &slot_of(cached, op.key) : nullptr;
    auto& fetched = slot != nullptr ? slot->fetched : cached.queries_fetched;
    const bool any_out = (slot != nullptr ? slot->fetches++ : cached.query_fetches++) > 0;
    if (!any_out || op.policy == FetchPolicy::fetch_only || op.outcome.resolved ||
        fetched <= stale_before(cached, slot, true) || is_behind_write(op, cached, slot, false)) {
        fetched = ++clock_;
    }
    return fetched;
}

LogicalTime Cache::begin_write(const Op& op, CollectionCache& cached) {
    const auto begun = ++clock_;
    count_pending(cached, 1);
    if (op.has_key) {
        Slot& slot = slot_of(cached, op.key);
        slot.writes.emplace(begun,
                            PendingWrite{std::string(op.group()), op.type, op.item, shows(op)});
        publish(slot);
    } else {
        cached.keyless_writes.insert(begun);
    }
    return begun;
}

void Cache::finish_fetch(const Op& op, LogicalTime begun, CollectionCache& cached) {
    Slot& slot = op.has_key ? slot_of(cached, op.key) : slot_of(cached, op.extras->arguments, true);
    --(op.has_key ? slot.fetches : cached.query_fetches);
    const bool marked = op.outcome.extras && !op.outcome.extras->marker.empty();
    if (op.outcome.error() == nullptr &&
        begun > stale_before(cached, op.has_key ? &slot : nullptr, marked)) {
        keep(slot, scope_of(op), op.outcome, begun);
    }
    publish(slot);
}

void Cache::finish_write(const QueuedOp& op, LogicalTime begun, CollectionCache& cached) {
    count_pending(cached, begun != 0 ? -1 : 0);
    cached.keyless_writes.erase(begun);
    const auto* error = op.outcome.error();
    const bool changes = error == nullptr || may_have_landed(error->code());
    Slot* slot = op.has_key ? find_slot(cached.keys, op.key) : nullptr;
    slot = slot != nullptr && slot->writes.erase(begun) > 0 ? slot : nullptr;
    bool is_latest = true;
    if (cached.link != nullptr && changes) {
        const auto writer = std::to_string(op.origin).append(" ").append(op.group());
        is_latest = cached.link->history.add(writer, op.sequence(), begun, ++clock_);
        drop_linked(*cached.link, slot);
    }
    if (slot != nullptr) {
        if (error == nullptr || error->code() == ErrorCode::outcome_unknown) {
            note_write(op, begun, *slot, is_latest);
        } else {
            note_failure(op, *slot, error->code());
        }
        publish(*slot);
    } else if (changes) {
        // It got its key on the way, or began before there was a cache.
        const auto key = written_key(op, op.outcome);
        key ? drop_key(cached, *key) : drop_all(cached);
    }
}

void Cache::note_write(const QueuedOp& op, LogicalTime begun, Slot& slot, bool is_latest) {
    drop_queries(*slot.owner);
    drop_entries(slot);
    if (op.behind_fence) {
        // It had no place among the writes on its key.
        slot.invalidated = clock_;
    }
    if (slot.history.add(op.group(), op.sequence(), begun, clock_) && is_latest &&
        begun > std::max(slot.owner->invalidated, slot.invalidated) && shows(op) &&
        op.params().empty() && op.outcome.error() == nullptr) {
        keep(slot, scope_of(op), op.outcome, clock_);
    }
}

void Cache::note_failure(const Op& op, Slot& slot, ErrorCode code) {
    if (may_have_landed(code)) {
        drop_queries(*slot.owner);
        slot.invalidated = clock_;
        for (auto& [scope, entry] : slot.entries) {
            entry.doubtful = true;
        }
        return;
    }
    // The backend has just said whether the record exists, which may prove an entry wrong.
    const bool exists = code == ErrorCode::conflict && op.type == OpType::create;
    const auto own = slot.entries.find(scope_of(op));
    if (own != slot.entries.end() &&
        (own->second.outcome.item ? code == ErrorCode::not_found : exists)) {
        drop(own->second);
    }
}

}  // namespace sheaf::detail
