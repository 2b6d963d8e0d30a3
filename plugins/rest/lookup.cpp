#include "lookup.hpp"

#include "lists.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

namespace sheaf::rest {
namespace {

using Keys = std::vector<KeyLookup*>;

/// A cut page is not continued by offset, which would skip a row if another client deleted one
/// meanwhile. The keys that it left open are asked for again.
class Fetcher {
public:
    Fetcher(const Resource& resource, std::string query)
        : resource_(resource), routes_(resource.routes()), query_(std::move(query)) {}

    Task<> fetch_listed(Keys keys, std::size_t max_count) const {
        const auto& route = *routes_.fetch;
        std::vector<std::string> entries;
        entries.reserve(keys.size());
        for (const auto* one : keys) {
            entries.push_back(key_entry(route, one->key, one->op.key_is_integer()));
        }
        const ListShape shape{.route = &route,
                              .field = resource_.key_field(),
                              .max_count = max_count,
                              .query = join_query(query_, resource_.page_size())};
        const auto packed = pack(resource_, shape, entries);
        const auto start = [&](const ListRequest& list) {
            return fetch_one_list(list.request, pick(keys, list.entries));
        };
        co_await for_each_concurrently(packed.lists, start);
        const Error unlisted(ErrorCode::unsupported,
                             "the key fits neither a path nor the fetch list");
        co_await fetch_singly(pick(keys, packed.left_over), unlisted);
    }

    /// `otherwise` is for keys that have no path.
    Task<> fetch_singly(Keys keys, const Error& otherwise) const {
        Keys reachable;
        for (auto* one : keys) {
            if (resource_.path_safety(one->key) == PathSafety::unusable) {
                one->fail(otherwise);
            } else {
                reachable.push_back(one);
            }
        }
        const auto start = [&](KeyLookup* one) { return fetch_by_path(*one); };
        co_await for_each_concurrently(reachable, start);
    }

private:
    Task<> fetch_by_path(KeyLookup& one) const {
        try {
            const auto item = co_await get(resource_, one.key, query_);
            one.resolve(item);
        } catch (const Error& error) {
            one.fail(error);
        }
    }

    Task<> fetch_one_list(const http::Request& request, Keys keys) const {
        if (keys.size() == 1 && resource_.path_safety(keys.front()->key) == PathSafety::safe) {
            co_return co_await fetch_by_path(*keys.front());
        }
        const auto reply = co_await resource_.send(request);
        const auto page = resource_.page(reply);
        if (!page) {
            co_return co_await recover(reply, std::move(keys));
        }
        const auto asked = keys.size();
        keys = match(*page, keys);
        if (page->rows.empty() && routes_.fetch->style == Style::brackets &&
            asked > safe_bracket_count) {
            co_return co_await fetch_listed(std::move(keys), safe_bracket_count);
        }
        const bool whole = page->ends(routes_.paging, page->rows.size());
        if (!whole && keys.size() < asked) {
            co_return co_await fetch_listed(std::move(keys), asked);
        }
        Keys open;
        for (auto* one : keys) {
            if (whole && !needs_confirming(one->key, *page)) {
                one->resolve(std::nullopt);
            } else {
                open.push_back(one);
            }
        }
        const Error cut(ErrorCode::backend,
                        "the fetch route answered with a page of other records; check its param");
        co_await fetch_singly(std::move(open), cut);
    }

    /// Whether a key that a whole list lacks must still be asked for by its path.
    [[nodiscard]] bool needs_confirming(std::string_view key, const Page& page) const {
        // Servers with bracketed filters tend to compare by type, and a URL holds only text. One
        // that does so finds no numeric key at all.
        const bool suspect = routes_.fetch->style == Style::brackets && Json(key).is_integer() &&
                             std::ranges::none_of(page.rows, [](const Row& row) {
                                 return Json(row.key).is_integer();
                             });
        return routes_.fetch->confirm_missing.value_or(suspect) &&
               resource_.path_safety(key) != PathSafety::unusable;
    }

    /// Resolves keys from the rows, and gives the keys that got none.
    static Keys match(const Page& page, const Keys& keys) {
        std::unordered_map<std::string_view, std::string_view> rows(page.rows.size());
        for (const auto& row : page.rows) {
            rows.emplace(row.key, row.text);
        }
        Keys open;
        for (auto* one : keys) {
            if (const auto row = rows.find(one->key); row != rows.end()) {
                one->resolve(row->second);
            } else {
                open.push_back(one);
            }
        }
        return open;
    }

    Task<> recover(const http::Reply& reply, Keys keys) const {
        const auto error = resource_.list_error(reply);
        const auto count = keys.size();
        const bool no_paths = routes_.keys_in_path != KeysInPath::all;
        if (count > 1 && reply.failed_as(ErrorCode::too_large)) {
            co_await fetch_listed(std::move(keys), (count + 1) / 2);
        } else if (count > 1 && may_stem_from_one_entry(reply) && no_paths) {
            co_await fetch_listed(std::move(keys), 1);
        } else if (may_stem_from_one_entry(reply)) {
            co_await fetch_singly(std::move(keys), error);
        } else {
            for (auto* one : keys) {
                one->fail(error);
            }
        }
    }

    const Resource& resource_;
    const Routes& routes_;
    std::string query_;
};

/// Finds that share their params, and so can share a request.
Task<> serve_group(const Resource& resource, const std::vector<Operation>& ops) {
    std::vector<KeyLookup> lookups(ops.begin(), ops.end());
    try {
        co_await look_up(resource, lookups, query_of_params(ops.front().find_options()));
    } catch (const Error& error) {
        for (const auto op : ops) {
            op.set_error(error);
        }
    }
}

}  // namespace

void KeyLookup::resolve(std::optional<std::string_view> record) {
    if (op.type() == OpType::find) {
        op.set_result(record);
    } else {
        item = record;
    }
}

void KeyLookup::fail(const Error& cause) {
    if (op.type() == OpType::find) {
        op.set_error(cause);
    } else {
        error = cause;
    }
}

Task<> look_up(const Resource& resource, std::vector<KeyLookup>& lookups, std::string query) {
    Keys keys;
    keys.reserve(lookups.size());
    for (auto& one : lookups) {
        keys.push_back(&one);
    }
    const Fetcher fetcher(resource, std::move(query));
    const auto& routes = resource.routes();
    if (routes.fetch) {
        const auto most = max_keys(resource, *routes.fetch);
        co_await fetcher.fetch_listed(std::move(keys),
                                      std::min(most, routes.paging.size.value_or(most)));
    } else {
        const Error empty(ErrorCode::bad_request, "an empty key cannot stand in a path");
        co_await fetcher.fetch_singly(std::move(keys), empty);
    }
}

Task<std::optional<std::string>> find(const Resource& resource, Operation op, std::string query) {
    std::vector<KeyLookup> lookups(1, KeyLookup(op));
    co_await look_up(resource, lookups, std::move(query));
    if (lookups.front().error) {
        throw Error(*lookups.front().error);
    }
    co_return std::move(lookups.front().item);
}

Task<std::optional<std::string>> get(const Resource& resource, std::string_view key,
                                     std::string query) {
    const http::Request request{.target = with_query(resource.item_target(key), query),
                                .writes = false};
    const auto reply = co_await resource.send(request);
    if (reply.failed_as(ErrorCode::not_found) || reply.status == 204) {
        co_return std::nullopt;
    }
    if (reply.error) {
        throw Error(*reply.error);
    }
    const auto body = resource.json(reply);
    const auto& item = resource.routes().item;
    if (const auto row = read_row(body, resource.routes(), resource.key_field())) {
        // A server that answers "007" with record 7 has no record "007", as a list would show.
        co_return row->key == key ? std::optional(std::string(row->text)) : std::nullopt;
    }
    if (body.text() == "null" || (!item.empty() && body.at_path(item).text() == "null")) {
        co_return std::nullopt;
    }
    if (resource.path_safety(key) == PathSafety::risky) {
        throw Error(ErrorCode::unsupported,
                    "the server reads this key as steps of a path; give the collection a `fetch` "
                    "route, which carries it as a parameter");
    }
    const auto place = item.empty() ? " (see the option item)" : " at " + item;
    throw resource.unexpected("a record with the key " + quote(resource.key_field()) + place,
                              reply);
}

Task<> serve_finds(const Resource& resource, const plugin::Call& call) {
    std::map<std::string_view, std::vector<Operation>> by_params;
    for (const auto op : call) {
        if (!op.resolved()) {
            by_params[op.find_options().text()].push_back(op);
        }
    }
    const auto start = [&](const auto& group) { return serve_group(resource, group.second); };
    co_await for_each_concurrently(by_params, start);
}

}  // namespace sheaf::rest
