#include "read/queries.hpp"

#include "read/scan.hpp"
#include "read/sorted.hpp"

#include <sheaf/sdk/predicate.hpp>

#include <algorithm>
#include <map>
#include <span>
#include <tuple>
#include <utility>

namespace sheaf::graphql {
namespace {

using Contexts = std::vector<OperationContext>;

/// Filters of any length meet limits on parameters, such as SQLite's 999.
constexpr std::size_t max_filter_values = 500;

bool selects_nothing(const plugin::Query& query) {
    return query.limit == 0U || std::ranges::any_of(query.where, [](const auto& condition) {
               return condition.values().empty();
           });
}

Task<> serve_page(OperationContext context, const plugin::Query& query) {
    Pager pager(context, choose_list(context.mapping(), query));
    if (!query.cursor->empty()) {
        pager.resume(*query.cursor);
    }
    auto reading = pager.next(Scan::whole_page);
    const auto rows = co_await std::move(reading);
    const plugin::Predicate predicate(query, context.mapping().key_field);
    std::vector<std::string_view> items;
    for (const auto& row : rows) {
        if (predicate.matches(Json(row.text))) {
            items.emplace_back(row.text);
        }
    }
    context.op().set_page(items, pager.is_done() ? "" : pager.position());
}

Task<> serve_query(OperationContext context) {
    const auto op = context.op();
    const auto query = plugin::read_query(op.arguments());
    if (query.cursor) {
        auto paging = serve_page(context, query);
        co_await std::move(paging);
        co_return;
    }
    std::optional<std::vector<Row>> rows;
    if (selects_nothing(query)) {
        rows.emplace();
    } else {
        auto sorting = read_top_rows(context, query);
        rows = co_await std::move(sorting);
    }
    if (!rows) {
        auto reading = read_rows(context, query);
        rows = co_await std::move(reading);
    }
    std::vector<std::string_view> items;
    for (const auto& row : *rows) {
        items.emplace_back(row.text);
    }
    op.select_results(items);
}

/// Whether a list takes the value of this find_all_by among those of others.
bool can_share_list(const OperationContext& context) {
    const auto op = context.op();
    if (op.type() != OpType::find_all_by) {
        return false;
    }
    const auto values = '[' + std::string(op.value().text()) + ']';
    plugin::Query query;
    query.where.push_back({op.field(), plugin::Condition::Compare::in, Json(values)});
    return choose_list(context.mapping(), query).bindings.contains("in." + op.field());
}

/// Answers find_all_by calls on one field from one list. Throws, and answers none, if that fails.
Task<> serve_from_one_list(std::span<const OperationContext> contexts) {
    const auto& first = contexts.front();
    const auto field = first.op().field();
    std::string values = "[";
    for (const auto& context : contexts) {
        append_part(values, "", context.op().value().text());
    }
    values += ']';
    plugin::Query query;
    query.where.push_back({field, plugin::Condition::Compare::in, Json(values)});
    auto reading = read_rows(first, query, contexts.size());
    const auto rows = co_await std::move(reading);

    const auto& key_field = first.mapping().key_field;
    std::map<plugin::FieldValue, std::vector<std::string_view>> by_value;
    for (const auto& row : rows) {
        const auto value = plugin::field_of(Json(row.text), field, key_field);
        by_value[plugin::FieldValue(value, field == key_field)].emplace_back(row.text);
    }
    for (const auto& context : contexts) {
        const auto op = context.op();
        op.select_results(by_value[plugin::FieldValue(op.value(), field == key_field)]);
    }
}

Task<> serve_together(std::span<const OperationContext> contexts) {
    if (contexts.size() == 1) {
        auto serving = or_fail(contexts.front().op(), serve_query(contexts.front()));
        co_await std::move(serving);
        co_return;
    }
    try {
        if (contexts.size() <= max_filter_values) {
            auto serving = serve_from_one_list(contexts);
            co_await std::move(serving);
            co_return;
        }
    } catch (const Error& error) {
        if (!may_depend_on_siblings(error.code())) {
            for (const auto& context : contexts) {
                context.op().set_error(error);
            }
            co_return;
        }
    }
    auto first = serve_together(contexts.first(contexts.size() / 2));
    auto second = serve_together(contexts.subspan(contexts.size() / 2));
    co_await first.finished();
    co_await std::move(second);
    first.await_resume();
}

}  // namespace

Task<> serve_queries(Contexts contexts) {
    std::vector<Contexts> groups;
    std::map<std::tuple<std::string_view, std::string_view, std::string>, std::size_t> positions;
    for (const auto& context : contexts) {
        auto position = groups.size();
        if (can_share_list(context)) {
            const auto [collection, params] = context.group();
            position = positions.try_emplace({collection, params, context.op().field()}, position)
                           .first->second;
        }
        groups.resize(std::max(groups.size(), position + 1));
        groups[position].push_back(context);
    }
    const auto start = [](const Contexts& group) { return serve_together(group); };
    co_await http::for_each_concurrently(groups, start);
}

}  // namespace sheaf::graphql
