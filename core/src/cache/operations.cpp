// What the cache does as an operation begins and ends.
#include "cache/cache.hpp"

#include "ops/item_access.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

/// Whether a write that failed so may have changed the data all the same.
bool may_have_landed(ErrorCode code) noexcept {
    return code == ErrorCode::outcome_unknown || code == ErrorCode::backend ||
           code == ErrorCode::plugin;
}

/// Whether its result shows in the cache. A write also shows there while it is pending.
bool shows(const Op& op) noexcept {
    return op.is_host_call() && op.policy != FetchPolicy::no_cache;
}

}  // namespace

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
        (entry->doubtful || (op.has_key ? !slot->writes.empty() : cached.pending_writes > 0))) {
        entry = nullptr;
    }
    ++(entry != nullptr ? hits_ : misses_);
    if (entry != nullptr) {
        by_use_.splice(by_use_.end(), by_use_, by_use_.iterator_to(*entry));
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

LogicalTime Cache::begin_fetch(const Op& op, CollectionCache& cached) {
    if (op.has_key) {
        ++slot_of(cached, op.key).fetches;
    }
    return ++clock_;
}

LogicalTime Cache::begin_write(const Op& op, CollectionCache& cached) {
    const auto begun = ++clock_;
    ++cached.pending_writes;
    if (op.has_key) {
        Slot& slot = slot_of(cached, op.key);
        slot.writes.emplace(begun,
                            PendingWrite{std::string(op.group()), op.type, op.item, shows(op)});
        publish(slot);
    }
    return begun;
}

void Cache::finish_fetch(const Op& op, LogicalTime begun, CollectionCache& cached) {
    Slot& slot = op.has_key ? slot_of(cached, op.key) : slot_of(cached, op.extras->arguments, true);
    slot.fetches -= op.has_key ? 1 : 0;
    const bool marked = op.outcome.extras && !op.outcome.extras->marker.empty();
    const auto invalidated =
        std::max({op.has_key ? cached.invalidated : cached.queries_invalidated,
                  marked ? cached.markers_invalidated : 0, slot.invalidated, slot.written});
    if (op.outcome.error() == nullptr && begun > invalidated) {
        keep(slot, scope_of(op), op.outcome, begun);
    }
    publish(slot);
}

void Cache::finish_write(const QueuedOp& op, LogicalTime begun, CollectionCache& cached) {
    cached.pending_writes -= begun != 0 ? 1 : 0;
    const auto* error = op.outcome.error();
    Slot* slot = op.has_key ? find_slot(cached.keys, op.key) : nullptr;
    if (slot != nullptr && slot->writes.erase(begun) > 0) {
        if (error == nullptr || error->code() == ErrorCode::outcome_unknown) {
            note_write(op, begun, *slot);
        } else {
            note_failure(op, *slot, error->code());
        }
        return publish(*slot);
    }
    // It got its key on the way, or began before there was a cache.
    if (error != nullptr && !may_have_landed(error->code())) {
        return;
    }
    const auto key = written_key(op, op.outcome);
    key ? drop_key(cached, *key) : drop_all(cached);
}

// Its result is the key's latest value only if nothing that is unordered against it has ended
// since it began, and nothing that follows it in key order.
void Cache::note_write(const QueuedOp& op, LogicalTime begun, Slot& slot) {
    drop_queries(*slot.owner);
    drop_entries(slot);
    if (slot.writer != op.group()) {
        slot.writer = op.group();
        slot.written_by_other = slot.written;
    }
    slot.written = clock_;
    const bool latest =
        op.sequence() > slot.sequence &&
        begun > std::max({slot.owner->invalidated, slot.invalidated, slot.written_by_other});
    slot.sequence = std::max(slot.sequence, op.sequence());
    if (latest && shows(op) && op.params().empty() && op.outcome.error() == nullptr) {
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
