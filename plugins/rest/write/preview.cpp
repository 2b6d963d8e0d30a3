#include "write/preview.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::rest {
namespace {

bool has_key(const std::vector<FilterValue>& keys, const Row& row) {
    return std::ranges::find(keys, row.key, &FilterValue::text) != keys.end();
}

}  // namespace

ChangeRoute::ChangeRoute(const Resource& resource, OpType type)
    : resource_(resource), type_(type), route_(*route_for(resource.routes(), type)) {
    const auto& routes = resource.routes();
    if (route_.style != Style::body) {
        filter_ = route_;
    } else if (type != OpType::upsert && route_.path == routes.path && routes.fetch &&
               routes.fetch->style != Style::body && routes.fetch->path == routes.path) {
        // A server that ignores the body would take this for a write to the whole collection. So
        // the request also has the filter of `fetch`.
        filter_ = routes.fetch;
    }
    if (filter_) {
        filter_->method = "GET";
    }
}

std::string_view ChangeRoute::option() const noexcept {
    if (type_ == OpType::remove) {
        return "remove";
    }
    return type_ == OpType::update ? "update" : "upsert";
}

bool ChangeRoute::lists_items() const noexcept {
    return route_.style == Style::body && type_ != OpType::remove;
}

PackedLists ChangeRoute::previews(std::span<const FilterValue> keys) const {
    std::vector<std::string> entries;
    entries.reserve(keys.size());
    for (const auto& key : keys) {
        entries.push_back(entry_of(resource_, *filter_, key));
    }
    const auto most = max_keys(resource_, *filter_);
    const ListShape shape{
        .route = &*filter_,
        .field = resource_.key_field(),
        .max_count = std::min(most, resource_.routes().paging.size.value_or(most)),
        .query = resource_.page_query()};
    return pack(resource_, shape, entries);
}

Task<std::optional<Page>> ChangeRoute::read(std::vector<FilterValue> keys) const {
    auto packed = previews(keys);
    if (packed.lists.size() != 1) {
        co_return std::nullopt;
    }
    const auto reply = co_await resource_.send(std::move(packed.lists.front().request));
    if (reply.error && !may_stem_from_one_entry(reply)) {
        throw Error(*reply.error);
    }
    co_return resource_.page(reply, true);
}

Task<std::optional<std::vector<Row>>> ChangeRoute::preview(std::vector<FilterValue> keys) const {
    auto page = co_await read(keys);
    const auto has_others = [&] {
        return !std::ranges::all_of(page->rows, [&](auto& row) { return has_key(keys, row); });
    };
    const auto asked = keys.size();
    if (page && has_others()) {
        // The others may only be what the server makes of absent keys, as 7 is for "007".
        std::erase_if(keys, [&](const FilterValue& key) {
            return std::ranges::find(page->rows, key.text, &Row::key) == page->rows.end();
        });
        if (keys.empty() && page->rows.size() <= asked) {
            co_return std::vector<Row>();
        }
        if (!keys.empty() && keys.size() < asked) {
            page = co_await read(keys);
        }
    }
    if (!page) {
        co_return std::nullopt;
    }
    auto& facts = resource_.facts();
    const auto count = page->rows.size();
    bool excludes = !has_others();
    // Other records may follow on the next page. If so, they also come when one key is asked for.
    if (excludes && count > 1 && !facts.filter_excludes.contains(type_) &&
        ending_of(page->continuation, resource_.routes().paging, count, count, facts.links_work) !=
            Ending::proven) {
        keys.assign(1, *std::ranges::find(keys, page->rows.back().key, &FilterValue::text));
        const auto narrow = co_await read(keys);
        excludes = narrow && narrow->rows.size() <= 1;
        if (excludes) {
            facts.filter_excludes.insert(type_);
        }
    }
    if (!excludes) {
        throw resource_.option_error(
            route_.style == Style::body ? "fetch" : option(),
            "the server ignores its filter, and would change other records; nothing was written");
    }
    co_return std::move(page->rows);
}

PackedLists ChangeRoute::requests(const Ops& ops, std::span<const std::string> bodies,
                                  std::size_t max_count) const {
    std::vector<std::string> entries;
    std::vector<std::string> filtered;
    for (std::size_t at = 0; at < ops.size(); ++at) {
        entries.push_back(lists_items() ? item_entry(resource_, route_, ops[at], bodies[at])
                                        : key_entry(resource_, route_, ops[at]));
        filtered.push_back(filter_ ? key_entry(resource_, *filter_, ops[at]) : "");
    }
    ListShape shape{.route = &route_,
                    .field = resource_.key_field(),
                    .max_count = max_count,
                    .body = lists_items() ? "" : bodies.front(),
                    .writes = true};
    if (filter_ && route_.style == Style::body) {
        auto bare = *filter_;
        bare.path.clear();
        const auto filter = pack(resource_, {.route = &bare, .field = shape.field}, filtered);
        shape.query = filter.lists.front().request.target.substr(1);
    }
    return pack(resource_, shape, entries);
}

void ChangeRoute::require_harmless() const {
    if (resource_.facts().harmful.contains(type_)) {
        throw resource_.option_error(option(),
                                     "a write through it has changed records that it did not name");
    }
}

const ListRoute* route_for(const Routes& routes, OpType type) noexcept {
    const auto of = [](const std::optional<ListRoute>& route) { return route ? &*route : nullptr; };
    switch (type) {
        case OpType::create:
        case OpType::bulk_insert: return of(routes.create);
        case OpType::update: return of(routes.update);
        case OpType::upsert: return of(routes.upsert);
        case OpType::remove: return of(routes.remove);
        default: return nullptr;
    }
}

FilterValue key_of(const Resource& resource, Operation op) {
    return resource.key_value(op.key(), op.key_is_integer());
}

}  // namespace sheaf::rest
