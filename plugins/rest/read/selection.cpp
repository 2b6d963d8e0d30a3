#include "read/selection.hpp"

#include "read/pager.hpp"
#include "read/sample.hpp"

#include <sheaf/sdk/predicate.hpp>

#include <algorithm>
#include <iterator>
#include <utility>

namespace sheaf::rest {
namespace {

constexpr std::size_t max_search_pages = 3;

bool is_range(const Filter& filter) {
    return filter.compare == Compare::gte || filter.compare == Compare::lte;
}

/// Whether the server refuses a list with this part alone.
Task<bool> refuses(const Resource& resource, Narrowing part) {
    const auto targets = targets_of(resource, part);
    const auto target = with_query(targets.front().target, resource.page_query(1, false));
    const auto reply = co_await resource.get(target);
    co_return may_stem_from_one_entry(reply);
}

/// Leaves out the filters and the order that the server refuses. False if there are none.
Task<bool> drop_refused(const Resource& resource, Narrowing& narrowing) {
    Narrowing part{.params = narrowing.params};
    if (narrowing.filters.empty() && narrowing.order.empty()) {
        co_return false;
    }
    const bool refuses_any = co_await refuses(resource, part);
    if (refuses_any) {
        co_return false;
    }
    std::vector<Filter> accepted;
    for (const auto& filter : narrowing.filters) {
        part.filters.assign(1, filter);
        const bool refused = co_await refuses(resource, part);
        if (!refused) {
            accepted.push_back(filter);
        }
    }
    part.filters.clear();
    bool sorts = true;
    for (const auto& field : narrowing.order) {
        part.order.assign(1, field);
        const bool refused = co_await refuses(resource, part);
        if (refused) {
            resource.facts().unsorted.insert(field.name);
            sorts = false;
        }
    }
    // If each part passes alone, a later list of values or their combination is at fault.
    if (sorts && accepted.size() == narrowing.filters.size()) {
        if (accepted.empty()) {
            co_return false;
        }
        accepted.pop_back();
    }
    narrowing.filters = std::move(accepted);
    narrowing.order.resize(sorts ? narrowing.order.size() : 0);
    co_return true;
}

/// Notes what the rows prove of a filter, and gives it with the longest list that was sent of it.
Filter note_rows(const Resource& resource, const Narrowing& narrowing, Filter filter,
                 const std::vector<Row>& rows) {
    std::set<std::string, std::less<>> found;
    for (const auto& row : rows) {
        if (is_range(filter)) {
            found.insert(filter.values.front().text);
        } else if (auto value = value_in(resource, row, filter.field)) {
            found.insert(std::move(value->text));
        }
    }
    std::vector<std::vector<FilterValue>> lists{filter.values};
    if (filter.values.size() > 1) {
        lists.clear();
        for (auto& list : targets_of(resource, narrowing)) {
            lists.push_back(std::move(list.values));
        }
    }
    for (const auto& list : lists) {
        note_matches(resource.facts(), filter.id(), list, found);
    }
    filter.values = *std::ranges::max_element(lists, {}, &std::vector<FilterValue>::size);
    return filter;
}

/// Leaves out a filter that may have missed records. False if there is none.
Task<bool> drop_untrusted(const Resource& resource, Narrowing& narrowing,
                          const std::vector<Row>& rows) {
    for (std::size_t at = 0; at < narrowing.filters.size(); ++at) {
        auto filter = narrowing.filters[at];
        const bool trusted =
            co_await can_trust(resource, note_rows(resource, narrowing, filter, rows));
        if (trusted) {
            continue;
        }
        resource.warn(
            "the server's filter on " + quote(filter.field) +
            " misses records that exist, so more is read; check the options under `query`");
        narrowing.filters.erase(narrowing.filters.begin() + static_cast<std::ptrdiff_t>(at));
        if (filter.compare == Compare::in && filter.values.size() <= safe_bracket_count) {
            filter.compare = Compare::eq;
            add_filter(resource, narrowing, std::move(filter));
        }
        co_return true;
    }
    co_return false;
}

Task<std::vector<Row>> read_first_match(const Resource& resource, const Narrowing& narrowing,
                                        const plugin::Predicate& predicate) {
    const auto targets = targets_of(resource, narrowing);
    const ListToRead list{.target = targets.front().target, .guess = true};
    const auto reply = co_await resource.get(with_query(list.target, resource.page_query()));
    auto page = resource.page(reply, true);
    if (!page) {
        throw resource.list_error(reply);
    }
    const auto matches = [&](const Row& row) { return predicate.matches(Json(row.text)); };
    const auto count = page->rows.size();
    if (std::ranges::any_of(page->rows, matches) ||
        ending_of(page->continuation, resource.routes().paging, count, count,
                  resource.facts().links_work) == Ending::proven) {
        co_return std::move(page->rows);
    }
    std::size_t pages = 0;
    const ScanWatcher watcher = [&](std::span<const Row> rows, bool /*first*/) {
        return std::ranges::any_of(rows, matches) || ++pages == max_search_pages;
    };
    auto found = co_await scan(resource, list, watcher);
    if (!found.whole && std::ranges::none_of(found.rows, matches)) {
        throw Error(ErrorCode::unsupported,
                    "no filter of the server can look for this, and the list is long");
    }
    co_return std::move(found.rows);
}

}  // namespace

Task<std::vector<Row>> read_narrowed(const Resource& resource, Narrowing narrowing, Reader reader) {
    for (;;) {
        std::vector<Row> rows;
        std::optional<Error> refusal;
        try {
            rows = co_await reader(narrowing);
        } catch (const Error& error) {
            // What is too large with a filter is no smaller without it.
            if (is_transient(error) || error.code() == ErrorCode::config ||
                error.code() == ErrorCode::conflict || error.code() == ErrorCode::too_large ||
                error.code() == ErrorCode::unsupported) {
                throw;
            }
            refusal = error;
        }
        auto dropping =
            refusal ? drop_refused(resource, narrowing) : drop_untrusted(resource, narrowing, rows);
        const bool dropped = co_await std::move(dropping);
        if (!dropped && refusal) {
            throw Error(*refusal);
        }
        if (!dropped) {
            co_return rows;
        }
    }
}

Task<std::vector<Row>> read_all(const Resource& resource, const Narrowing& narrowing) {
    std::vector<Row> rows;
    const auto start = [&](const ListTarget& list) -> Task<> {
        const ListToRead whole{.target = list.target};
        auto found = co_await scan(resource, whole);
        std::ranges::move(found.rows, std::back_inserter(rows));
    };
    const auto targets = targets_of(resource, narrowing);
    co_await for_each_concurrently(targets, start);
    co_return rows;
}

Task<bool> can_trust(const Resource& resource, Filter filter) {
    FilterUse use;
    use.name = filter.id();
    use.field = filter.field;
    use.values = filter.values;
    use.is_range = is_range(filter);
    use.is_upper_bound = filter.compare == Compare::lte;
    use.request = [&](const std::vector<FilterValue>& values) -> std::optional<http::Request> {
        const Narrowing alone{.filters = {{filter.field, filter.name, filter.compare, values}}};
        const auto targets = targets_of(resource, alone);
        if (targets.size() != 1) {
            return std::nullopt;
        }
        return http::Request{.target = with_query(targets.front().target, resource.page_query()),
                             .writes = false};
    };
    co_return co_await finds_what_exists(resource, use);
}

std::vector<SortField> sort_fields(const Resource& resource, const std::string& params,
                                   std::vector<plugin::Ordering> order) {
    const auto& route = resource.routes().query;
    const auto is_key = [&](const auto& one) { return one.field == resource.key_field(); };
    if (std::ranges::none_of(order, is_key)) {
        order.push_back({std::string(resource.key_field()), false});
    }
    std::vector<SortField> fields;
    for (const auto& one : order) {
        auto name = server_name(resource, one.field);
        if (!route.order || name.empty() || resource.facts().unsorted.contains(name)) {
            break;
        }
        fields.push_back({std::move(name), one.descending});
    }
    // An order that the path or the caller gives stays as it is.
    const bool clashes = !fields.empty() && repeats_parameter(with_query(route.path, params),
                                                              order_query(*route.order, fields));
    return clashes ? std::vector<SortField>() : fields;
}

Task<std::optional<std::string>> search(const Resource& resource,
                                        std::vector<plugin::Condition> conditions,
                                        std::string params) {
    plugin::Query query;
    query.where = std::move(conditions);
    const plugin::Predicate predicate(query, resource.key_field());
    Narrowing narrowing{.params = params, .filters = filters_for(resource, params, query.where)};
    const Reader reader = [&](Narrowing& tried) {
        return read_first_match(resource, tried, predicate);
    };
    auto rows = co_await read_narrowed(resource, std::move(narrowing), reader);
    for (auto& row : rows) {
        if (predicate.matches(Json(row.text))) {
            co_return std::move(row.text);
        }
    }
    co_return std::nullopt;
}

Task<std::optional<std::string>> search_key(const Resource& resource, std::string key,
                                            std::string params) {
    const auto text = quote(key);
    std::vector<plugin::Condition> conditions(1);
    conditions.front().field = resource.key_field();
    conditions.front().value = Json(text);
    co_return co_await search(resource, std::move(conditions), std::move(params));
}

}  // namespace sheaf::rest
