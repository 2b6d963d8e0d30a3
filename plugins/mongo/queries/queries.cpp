#include "queries/queries.hpp"

#include "queries/consistent.hpp"
#include "queries/pages.hpp"

#include <algorithm>

namespace sheaf::mongo {
namespace {

/// As BSON, with its other forms, a value can take several times the room of its JSON.
constexpr std::size_t max_values_bytes = max_document_bytes / 8;
constexpr std::size_t value_overhead = 16;

bool may_be_due_to_one(const Error& error) noexcept {
    using enum ErrorCode;
    const auto code = error.code();
    return code == bad_request || code == too_large || code == unsupported || code == backend;
}

/// Resolves them all from one query.
void find_together(Connection& connection, const Layout& layout, const std::string& field,
                   std::span<const plugin::Operation> ops) {
    std::vector<Json> values;
    values.reserve(ops.size());
    for (const auto& op : ops) {
        values.push_back(op.value());
    }
    std::vector<Condition> conditions;
    conditions.emplace_back(layout, field, Condition::Compare::in, values);
    Filter filter(connection, layout, std::move(conditions));
    const auto& condition = filter.conditions().front();
    // While a document keeps its value, only another field of the index can move it.
    const bool may_move = layout.facts.has_compound_index && !condition.field().is_key();
    std::vector<std::vector<std::string>> items(ops.size());
    for (const auto& match : select_consistently(filter, {}, may_move)) {
        for (const auto operand : condition.equal_operands(match.document)) {
            items[operand].push_back(layout.decode(match.document));
        }
    }
    for (std::size_t index = 0; index < ops.size(); ++index) {
        ops[index].set_results(items[index]);
    }
}

/// A key never changes. Nor does a field that must equal a value, while the query selects it.
bool may_move_in_index(const Layout& layout, const plugin::Query& query) {
    const auto is_fixed = [&](const plugin::Condition& condition) {
        return condition.field == layout.key_field ||
               (condition.compare == Condition::Compare::eq && !layout.facts.has_compound_index);
    };
    const bool sorts_by_field =
        query.limit && !query.order.empty() && query.order.front().field != layout.key_field;
    return sorts_by_field || !std::ranges::all_of(query.where, is_fixed);
}

/// A value that is refused, or a document that cannot be read, fails only the calls that meet it.
void find_or_halve(Connection& connection, const Layout& layout, const std::string& field,
                   std::span<const plugin::Operation> ops) {
    try {
        return find_together(connection, layout, field, ops);
    } catch (const Error& error) {
        if (!may_be_due_to_one(error)) {
            throw;
        }
        if (ops.size() == 1) {
            ops.front().set_error(error);
            return;
        }
    }
    find_or_halve(connection, layout, field, ops.first(ops.size() / 2));
    find_or_halve(connection, layout, field, ops.subspan(ops.size() / 2));
}

}  // namespace

void run_query(Connection& connection, const Layout& layout, const plugin::Operation& op) {
    const auto query = plugin::read_query(op.arguments());
    Filter filter(connection, layout, read_conditions(layout, query));
    if (query.cursor) {
        return answer_page(filter, *query.cursor, op);
    }
    std::vector<std::string> items;
    for (const auto& match : select_consistently(filter, query, may_move_in_index(layout, query))) {
        items.push_back(layout.decode(match.document));
    }
    op.set_results(items);
}

void find_all_by(Connection& connection, const Layout& layout, const std::string& field,
                 std::span<const plugin::Operation> ops) {
    while (!ops.empty()) {
        std::size_t count = 0;
        for (std::size_t bytes = 0; count < ops.size() && bytes < max_values_bytes; ++count) {
            bytes += ops[count].value().text().size() + value_overhead;
        }
        find_or_halve(connection, layout, field, ops.first(count));
        ops = ops.subspan(count);
    }
}

void scan_items(Connection& connection, const Layout& layout, const plugin::Operation& op) {
    const auto arguments = op.arguments();
    plugin::Query query;
    query.after = arguments["after"];
    query.limit =
        static_cast<std::uint64_t>(std::max<std::int64_t>(arguments["limit"].integer(), 0));
    const bool with_vectors = arguments["vectors"].text() == "true";
    Filter filter(connection, layout, {});
    const auto matches = select_consistently(filter, query, false);
    std::vector<std::string> items;
    items.reserve(matches.size());
    std::vector<sheaf_row> rows;
    for (const auto& match : matches) {
        auto& row = rows.emplace_back();
        row.key = plugin::to_abi(match.key);
        row.value = plugin::to_abi(items.emplace_back(layout.decode(match.document)));
        if (const auto vector = match.document[vector_field];
            with_vectors && vector.type() == BSON_TYPE_BINARY) {
            row.bytes = plugin::to_abi(vector.bytes());
        }
    }
    op.set_rows(rows);
}

}  // namespace sheaf::mongo
