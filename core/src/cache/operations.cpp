// What the cache does as an operation begins and ends.
#include "cache/cache.hpp"

#include "data/item_access.hpp"
#include "dispatch/lifecycle.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

bool holds_records(const CollectionInfo& collection) noexcept {
    return collection.kind == CollectionKind::records ||
           collection.kind == CollectionKind::documents;
}

/// Whether a write that failed so may have changed the data all the same.
bool may_have_landed(ErrorCode code) noexcept {
    return code == ErrorCode::outcome_unknown || code == ErrorCode::backend ||
           code == ErrorCode::plugin;
}

/// Whether a write shows in the cache: as a layer, and afterwards as its key's entry.
bool shows(const Op& op) noexcept {
    return is_callers(op) && op.policy != FetchPolicy::no_cache;
}

Ref<Op> refresh_for(const Op& op) {
    auto fetch = make_ref<Op>(op.context(), *op.collection, op.type);
    fetch->has_key = op.has_key;
    fetch->key_is_integer = op.key_is_integer;
    fetch->key = op.key;
    if (op.extras) {
        fetch->extend() = *op.extras;
    }
    fetch->notes.adopt(op.notes);
    fetch->path = op.path;
    fetch->timeout_ms = op.timeout_ms;
    fetch->background = true;
    return fetch;
}

}  // namespace

Ref<Op> Cache::begin(Op& op) {
    if (op.is_write ? !holds_records(*op.collection)
                    : !is_callers(op) || op.policy == FetchPolicy::no_cache) {
        return {};
    }
    if (!enabled()) {
        if (!op.is_write && op.policy == FetchPolicy::cache_only) {
            op.outcome = Outcome::failure(error_about(
                op, ErrorCode::config, "the policy is cache-only, but no cache is configured"));
        }
        return {};
    }
    const Lock lock(mutex_);
    Shelf& shelf = shelf_of(*op.collection);
    if (!op.is_write) {
        return begin_read(op, shelf);
    }
    begin_write(op, shelf);
    return {};
}

void Cache::finish(Op& op) {
    if (!holds_records(*op.collection)) {
        return;
    }
    const Lock lock(mutex_);
    Shelf& shelf = shelf_of(*op.collection);
    op.is_write ? finish_write(op, shelf) : finish_fetch(op, shelf);
}

Ref<Op> Cache::begin_read(Op& op, Shelf& shelf) {
    if (op.policy == FetchPolicy::fetch_only) {
        begin_fetch(op, shelf);
        return {};
    }
    const auto scope = scope_of(op);
    const auto time = now();
    Slot* slot =
        op.has_key ? find_slot(shelf.keys, op.key) : find_slot(shelf.queries, op.extras->arguments);
    Entry* entry = slot != nullptr ? slot->entry(scope, time) : nullptr;
    // Behind a pending write, a find must wait for it.
    if (entry != nullptr && op.policy != FetchPolicy::cache_only &&
        (entry->doubtful || (op.has_key ? !slot->layers.empty() : shelf.pending_writes > 0))) {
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
    } else if (entry == nullptr) {
        begin_fetch(op, shelf);
    } else if (op.policy == FetchPolicy::cache_and_fetch) {
        auto fetch = refresh_for(op);
        begin_fetch(*fetch, shelf);
        return fetch;
    }
    return {};
}

void Cache::begin_fetch(Op& op, Shelf& shelf) {
    op.cache_clock = ++clock_;
    if (op.has_key) {
        ++slot_of(shelf, op.key).fetches;
    }
}

void Cache::begin_write(Op& op, Shelf& shelf) {
    op.cache_clock = ++clock_;
    ++shelf.pending_writes;
    if (op.has_key) {
        Slot& slot = slot_of(shelf, op.key);
        slot.layers.emplace(clock_, Layer{std::string(op.group()), op.type, op.item, shows(op)});
        settle(slot);
    }
}

void Cache::finish_fetch(const Op& op, Shelf& shelf) {
    Slot& slot = op.has_key ? slot_of(shelf, op.key) : slot_of(shelf, op.extras->arguments, true);
    slot.fetches -= op.has_key ? 1 : 0;
    const bool marked = op.outcome.extras && !op.outcome.extras->marker.empty();
    const auto outdated =
        std::max({op.has_key ? shelf.invalidated : shelf.queries_invalidated,
                  marked ? shelf.markers_invalidated : 0, slot.invalidated, slot.written});
    if (op.outcome.error() == nullptr && op.cache_clock > outdated) {
        keep(slot, scope_of(op), op.outcome, op.cache_clock);
    }
    settle(slot);
}

void Cache::finish_write(const Op& op, Shelf& shelf) {
    shelf.pending_writes -= op.cache_clock != 0 ? 1 : 0;
    const auto* error = op.outcome.error();
    Slot* slot = op.has_key ? find_slot(shelf.keys, op.key) : nullptr;
    if (slot != nullptr && slot->layers.erase(op.cache_clock) > 0) {
        error != nullptr ? note_failure(op, *slot, error->code()) : note_write(op, *slot);
        return settle(*slot);
    }
    // It got its key on the way, or began before there was a cache.
    if (error != nullptr && !may_have_landed(error->code())) {
        return;
    }
    auto key = op.has_key ? std::optional(op.key) : std::nullopt;
    if (!key && op.outcome.item) {
        key = Json(op.outcome.item->view())[op.collection->key_field].key_text();
    }
    key ? drop_key(shelf, *key) : drop_all(shelf);
}

// Its result is the key's latest value only if nothing that is unordered against it has ended
// since it began, and nothing that follows it in key order.
void Cache::note_write(const Op& op, Slot& slot) {
    drop_queries(*slot.shelf);
    drop_entries(slot);
    if (slot.writer != op.group()) {
        slot.writer = op.group();
        slot.written_by_other = slot.written;
    }
    slot.written = clock_;
    const bool latest = op.sequence > slot.sequence &&
                        op.cache_clock > std::max({slot.shelf->invalidated, slot.invalidated,
                                                   slot.written_by_other});
    slot.sequence = std::max(slot.sequence, op.sequence);
    if (latest && shows(op) && op.params().empty() && op.outcome.error() == nullptr) {
        keep(slot, scope_of(op), op.outcome, clock_);
    }
}

void Cache::note_failure(const Op& op, Slot& slot, ErrorCode code) {
    if (code == ErrorCode::outcome_unknown) {
        return note_write(op, slot);
    }
    if (may_have_landed(code)) {
        drop_queries(*slot.shelf);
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
