// Keeping and dropping entries, and the host's own calls. operations.cpp has the rest.
#include "cache/cache.hpp"

namespace sheaf::detail {
namespace {

std::string_view marker_of(const Entry& entry) noexcept {
    return entry.outcome.extras ? std::string_view(entry.outcome.extras->marker) : "";
}

std::size_t bytes_of(const Slot& slot, const Scope& scope, const Outcome& outcome) noexcept {
    auto bytes = slot.name->size() + scope.group.size() + scope.params.size();
    bytes += outcome.item ? outcome.item->view().size() : 0;
    if (outcome.extras) {
        bytes += outcome.extras->marker.size();
        for (const auto& item : outcome.extras->items) {
            bytes += item.text().size();
        }
    }
    return bytes;
}

}  // namespace

void Cache::configure(std::optional<CacheConfig> config) {
    const Lock lock(mutex_);
    set_enabled(config.has_value());
    config_ = config.value_or(CacheConfig{});
    for (auto& [name, cached] : collections_) {
        drop_all(cached);
    }
}

void Cache::invalidate(const WrittenKeys& written) {
    if (!enabled()) {
        return;
    }
    const Lock lock(mutex_);
    for (const auto& [collection, keys] : written.keys()) {
        CollectionCache& cached = cache_of(*collection);
        if (cached.link != nullptr) {
            cached.link->history.add({}, 0, 0, ++clock_);
            drop_linked(*cached.link, nullptr);
        }
        if (!keys) {
            drop_all(cached);
            continue;
        }
        for (const auto& key : *keys) {
            drop_key(cached, key);
        }
    }
}

void Cache::invalidate(const CollectionInfo& collection, std::optional<std::string_view> key) {
    const Lock lock(mutex_);
    CollectionCache& cached = cache_of(collection);
    key ? drop_key(cached, std::string(*key)) : drop_all(cached);
}

void Cache::invalidate_marker(const CollectionInfo& collection, std::string_view marker) {
    const Lock lock(mutex_);
    CollectionCache& cached = cache_of(collection);
    cached.markers_invalidated = ++clock_;
    for (auto found = cached.markers.lower_bound({marker, nullptr});
         found != cached.markers.end() && std::get<0>(*found) == marker;) {
        Entry& entry = *std::get<1>(*found++);
        Slot& slot = *entry.slot;
        drop(entry);
        publish(slot);
    }
}

bool Cache::has_marker(const CollectionInfo& collection, std::string_view marker,
                       const Scope& scope) {
    const Lock lock(mutex_);
    const auto& markers = cache_of(collection).markers;
    const auto time = now();
    for (auto found = markers.lower_bound({marker, nullptr});
         found != markers.end() && std::get<0>(*found) == marker; ++found) {
        const Entry& entry = *std::get<1>(*found);
        if (*entry.scope == scope && time < entry.expires) {
            return true;
        }
    }
    return false;
}

std::optional<Item> Cache::peek(const CollectionInfo& collection, const std::string& key,
                                const Scope& scope) {
    const Lock lock(mutex_);
    Slot* slot = find_slot(cache_of(collection).keys, key);
    return slot != nullptr && enabled() ? slot->view(scope, now()) : std::nullopt;
}

void Cache::prime(const Request& request) {
    const Lock lock(mutex_);
    Slot& slot = slot_of(cache_of(*request.collection), request.key);
    keep(slot, scope_of(request), Outcome::success(request.item), ++clock_);
    publish(slot);
}

void Cache::watch(const CollectionInfo& collection, const std::string& key,
                  const std::shared_ptr<Watcher>& watcher) {
    const Lock lock(mutex_);
    Slot& slot = slot_of(cache_of(collection), key);
    watcher->slot = &slot;
    watcher->seen = slot.view(watcher->scope, now());
    slot.watchers.push_back(watcher);
}

void Cache::unwatch(Watcher& watcher) {
    const Lock lock(mutex_);
    if (Slot* slot = std::exchange(watcher.slot, nullptr)) {
        std::erase_if(slot->watchers,
                      [&watcher](const auto& one) { return one.get() == &watcher; });
        forget_if_unused(*slot);
    }
}

void Cache::add_to(Stats& stats) const {
    const Lock lock(mutex_);
    stats.cache_hits = hits_;
    stats.cache_misses = misses_;
    stats.cache_entries = entries_;
    stats.cache_bytes = bytes_;
}

Time Cache::now() const {
    return config_.ttl ? loop_.now() : Time::min();
}

CollectionCache& Cache::cache_of(const CollectionInfo& collection) {
    CollectionCache& cached = collections_[collection.name];
    const auto version = sheaf_links::version.load();
    if (std::exchange(cached.links_version, version) == version) {
        return cached;
    }
    const auto id = router_.current()->link(collection);
    LinkCache* link = id != 0 ? &links_[id] : nullptr;
    if (LinkCache* before = std::exchange(cached.link, link); before != link) {
        if (before != nullptr) {
            before->pending_writes -= cached.pending_writes;
        }
        if (link != nullptr) {
            link->pending_writes += cached.pending_writes;
            drop_all(cached);
        }
    }
    return cached;
}

Slot& Cache::slot_of(CollectionCache& cached, const std::string& name, bool is_query) {
    auto& [stored_name, slot] = *(is_query ? cached.queries : cached.keys).try_emplace(name).first;
    slot.owner = &cached;
    slot.name = &stored_name;
    slot.is_query = is_query;
    return slot;
}

Slot* Cache::find_slot(CollectionCache::Slots& slots, const std::string& name) {
    const auto found = slots.find(name);
    return found == slots.end() ? nullptr : &found->second;
}

void Cache::keep(Slot& slot, Scope scope, const Outcome& outcome, LogicalTime as_of) {
    if (const auto found = slot.entries.find(scope); found != slot.entries.end()) {
        if (found->second.as_of > as_of) {
            return;
        }
        drop(found->second);
    }
    const auto bytes = bytes_of(slot, scope, outcome);
    if (!enabled() || bytes > config_.max_bytes) {
        return;
    }
    while (!by_use_.empty() &&
           (entries_ >= config_.max_entries || bytes_ + bytes > config_.max_bytes)) {
        Slot& home = *by_use_.front().slot;
        drop(by_use_.front());
        if (&home != &slot) {
            forget_if_unused(home);
        }
    }
    auto& [stored_scope, entry] = *slot.entries.try_emplace(std::move(scope)).first;
    entry.slot = &slot;
    entry.scope = &stored_scope;
    entry.outcome = outcome.copy();
    entry.as_of = as_of;
    entry.expires = config_.ttl ? later(now(), *config_.ttl) : Time::max();
    entry.bytes = bytes;
    if (!marker_of(entry).empty()) {
        slot.owner->markers.emplace(marker_of(entry), &entry);
    }
    if (slot.owner->link != nullptr) {
        slot.owner->link->entries.push_back(entry);
    }
    by_use_.push_back(entry);
    ++entries_;
    bytes_ += bytes;
}

void Cache::drop(Entry& entry) {
    --entries_;
    bytes_ -= entry.bytes;
    Slot& slot = *entry.slot;
    slot.owner->markers.erase({marker_of(entry), &entry});
    slot.entries.erase(slot.entries.find(*entry.scope));
}

void Cache::drop_entries(Slot& slot) {
    while (!slot.entries.empty()) {
        drop(slot.entries.begin()->second);
    }
}

void Cache::drop_queries(CollectionCache& cached) {
    cached.queries_invalidated = ++clock_;
    if (cached.queries.empty()) {
        return;
    }
    for (auto& [name, slot] : cached.queries) {
        drop_entries(slot);
    }
    cached.queries = CollectionCache::Slots();
}

void Cache::drop_key(CollectionCache& cached, const std::string& key) {
    drop_queries(cached);
    if (Slot* slot = find_slot(cached.keys, key)) {
        slot->invalidated = clock_;
        drop_entries(*slot);
        publish(*slot);
    }
}

void Cache::drop_all(CollectionCache& cached) {
    drop_queries(cached);
    cached.invalidated = clock_;
    for (auto place = cached.keys.begin(); place != cached.keys.end();) {
        Slot& slot = place++->second;
        drop_entries(slot);
        publish(slot);
    }
}

void Cache::drop_linked(LinkCache& link, const Slot* own) {
    decltype(link.entries) spared;
    while (!link.entries.empty()) {
        Slot& slot = *link.entries.front().slot;
        if (&slot == own) {
            spared.push_back(link.entries.front());
        } else {
            drop_entries(slot);
            publish(slot);
        }
    }
    link.entries.append(spared);
}

// Callbacks are queued under the cache's mutex, so that they come in the order of the changes.
void Cache::publish(Slot& slot) {
    for (const auto& watcher : slot.watchers) {
        auto item = slot.view(watcher->scope, now());
        if (!enabled() || item == watcher->seen) {
            continue;
        }
        watcher->seen = item;
        loop_.defer([watcher, changed = std::move(item)] {
            const std::lock_guard lock(watcher->running);
            if (!watcher->stopped) {
                watcher->callback(changed);
            }
        });
    }
    forget_if_unused(slot);
}

void Cache::forget_if_unused(Slot& slot) {
    if (slot.unused()) {
        auto& slots = slot.is_query ? slot.owner->queries : slot.owner->keys;
        slots.erase(slots.find(*slot.name));
    }
}

}  // namespace sheaf::detail
