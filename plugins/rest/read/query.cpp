#include "read/query.hpp"

#include "read/cursor.hpp"
#include "read/list_rows.hpp"
#include "read/sample.hpp"
#include "read/selection.hpp"
#include "read/sorted.hpp"

#include <sheaf/sdk/field_value.hpp>

#include <algorithm>
#include <map>
#include <utility>

namespace sheaf::rest {
namespace {

/// Throws if the query needs a field that records have only by their paths.
Task<> require_listed(const Resource& resource, std::string field, const std::vector<Row>& rows) {
    field = field.substr(0, field.find('.'));
    const auto has_it = [&](const Row& row) { return Json(row.text)[field].exists(); };
    if (std::ranges::none_of(rows, has_it)) {
        const auto lacking = co_await unlisted_fields(resource, rows);
        if (lacking.contains(field)) {
            throw Error(ErrorCode::unsupported,
                        "the server's list leaves out the field " + quote(field));
        }
    }
}

/// The rows that a query may select, each once.
Task<std::vector<Row>> candidates_for(const Resource& resource, const plugin::Query& query,
                                      std::string params) {
    const auto is_void = [](const plugin::Condition& one) { return one.values().empty(); };
    if (query.limit == 0 || std::ranges::any_of(query.where, is_void)) {
        co_return std::vector<Row>();
    }
    const auto names_key = [&](const auto& one) { return one.field == resource.key_field(); };
    if (std::ranges::any_of(query.where, names_key)) {
        co_await learn_key_type(resource);
    }
    const auto most = resource.routes().limits.max_rows;
    const bool is_limited = query.limit && *query.limit <= most && query.offset <= most;
    Narrowing narrowing{.params = params, .filters = filters_for(resource, params, query.where)};
    narrowing.order =
        sort_fields(resource, params, is_limited ? query.order : std::vector<plugin::Ordering>());
    const Reader reader = [&](Narrowing& tried) {
        return is_limited && !tried.order.empty() ? read_top(resource, query, tried)
                                                  : read_all(resource, tried);
    };
    auto rows = co_await read_narrowed(resource, std::move(narrowing), reader);
    for (const auto& condition : query.where) {
        co_await require_listed(resource, condition.field, rows);
    }
    for (const auto& ordering : query.order) {
        co_await require_listed(resource, ordering.field, rows);
    }
    std::ranges::stable_sort(rows, {}, &Row::key);
    const auto twice = std::ranges::unique(rows, {}, &Row::key);
    rows.erase(twice.begin(), twice.end());
    co_return rows;
}

Task<> run_query(const Resource& resource, Operation op) {
    if (!resource.routes().query.enabled) {
        throw Error(ErrorCode::unsupported,
                    "queries need a `dialect`, or the options `query` and `paging`");
    }
    const auto query = plugin::read_query(op.arguments());
    if (query.cursor) {
        co_return co_await serve_page(resource, op, query);
    }
    const auto rows = co_await candidates_for(resource, query, query_of_params(op.find_options()));
    std::vector<std::string_view> candidates;
    candidates.reserve(rows.size());
    for (const auto& row : rows) {
        candidates.emplace_back(row.text);
    }
    op.select_results(candidates);
}

Task<> serve_singly(const Resource& resource, const Ops& ops) {
    const auto start = [&](Operation op) { return serve_query(resource, op); };
    co_await for_each_concurrently(ops, start);
}

/// Resolves finds by one field, with the same params, from one query for all their values.
Task<> serve_together(const Resource& resource, const Ops& ops, const std::string& params) {
    if (ops.size() < 2) {
        co_return co_await serve_singly(resource, ops);
    }
    const auto field = ops.front().field();
    std::string values;
    for (const auto op : ops) {
        values.append(values.empty() ? "[" : ",").append(op.value().text());
    }
    values += ']';
    plugin::Query query;
    query.where.push_back({field, Compare::in, Json(values)});
    std::vector<Row> rows;
    std::optional<Error> failure;
    try {
        rows = co_await candidates_for(resource, query, params);
    } catch (const Error& error) {
        failure = error;
    }
    if (failure && !is_transient(*failure)) {
        co_return co_await serve_singly(resource, ops);
    }
    const bool is_key = field == resource.key_field();
    std::map<plugin::FieldValue, std::vector<std::string_view>> by_value;
    for (const auto& row : rows) {
        const auto value = plugin::field_of(Json(row.text), field, resource.key_field());
        by_value[plugin::FieldValue(value, is_key)].emplace_back(row.text);
    }
    for (const auto op : ops) {
        if (failure) {
            op.set_error(*failure);
        } else {
            op.select_results(by_value[plugin::FieldValue(op.value(), is_key)]);
        }
    }
}

/// Values that a list can carry share its requests, and those that no filter can carry share one
/// reading of everything. The rest go alone.
Task<> serve_group_by_field(const Resource& resource, const std::string& params, const Ops& ops) {
    const auto field = ops.front().field();
    Ops listed;
    Ops alone;
    Ops unfiltered;
    for (const auto op : ops) {
        Narrowing narrowing{.params = params};
        const auto fits = [&](Compare compare) {
            const auto value = equality_value(resource, field, op.value());
            return value && add_filter(resource, narrowing,
                                       {field, server_name(resource, field), compare, {*value}});
        };
        (fits(Compare::in) ? listed : fits(Compare::eq) ? alone : unfiltered).push_back(op);
    }
    co_await serve_together(resource, listed, params);
    co_await serve_singly(resource, alone);
    co_await serve_together(resource, unfiltered, params);
}

}  // namespace

Task<> serve_query(const Resource& resource, Operation op) {
    return or_fail(op, run_query(resource, op));
}

Task<> serve_finds_by(const Resource& resource, const plugin::Call& call) {
    std::map<std::string, Ops> by_params;
    for (const auto op : call) {
        try {
            by_params[query_of_params(op.find_options())].push_back(op);
        } catch (const Error& error) {
            op.set_error(error);
        }
    }
    const auto start = [&](const auto& group) {
        return serve_group_by_field(resource, group.first, group.second);
    };
    co_await for_each_concurrently(by_params, start);
}

}  // namespace sheaf::rest
