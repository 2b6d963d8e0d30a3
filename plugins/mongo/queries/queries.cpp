#include "queries/queries.hpp"

#include "queries/filter.hpp"
#include "queries/search.hpp"

#include <sheaf/sdk/field_value.hpp>

#include <algorithm>
#include <map>

namespace sheaf::mongo {
namespace {

/// As BSON, with its other forms, a value can take several times the room of its JSON.
constexpr std::size_t max_values_bytes = max_document_bytes / 4;
constexpr std::size_t value_overhead = 16;

bool may_be_due_to_one(const Error& error) noexcept {
    using enum ErrorCode;
    const auto code = error.code();
    return code == bad_request || code == too_large || code == unsupported || code == backend;
}

/// Resolves them all from one query.
void find_together(Connection& connection, const Layout& layout, const std::string& field,
                   std::span<const plugin::Operation> ops) {
    const bool is_key = field == layout.key_field;
    std::vector<Json> values;
    std::map<plugin::FieldValue, std::vector<std::string>> items;
    for (const auto& op : ops) {
        items[plugin::FieldValue(values.emplace_back(op.value()), is_key)];
    }
    const auto filter = filter_for(layout, field, values);
    connection.find(layout.collection, filter, {}, [&](const Value& found) {
        auto item = layout.decode(found);
        const auto value = plugin::field_of(Json(item), field, layout.key_field);
        if (const auto place = items.find(plugin::FieldValue(value, is_key));
            place != items.end()) {
            place->second.push_back(std::move(item));
        }
    });
    for (std::size_t index = 0; index < values.size(); ++index) {
        ops[index].select_results(items[plugin::FieldValue(values[index], is_key)]);
    }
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
    const auto candidates = Search(connection, layout, query).candidates();
    std::vector<std::string_view> items;
    items.reserve(candidates.size());
    for (const auto& candidate : candidates) {
        items.emplace_back(candidate.item);
    }
    op.select_results(items);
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
    const auto query = plugin::read_query(op.arguments());
    auto candidates = Search(connection, layout, query).candidates();
    std::ranges::sort(candidates, {}, &Candidate::key);
    const auto after = query.after.key_text();
    std::vector<sheaf_row> rows;
    for (const auto& candidate : candidates) {
        if ((!after || candidate.key > *after) && rows.size() != query.limit) {
            auto& row = rows.emplace_back();
            row.key = plugin::to_abi(candidate.key);
            row.value = plugin::to_abi(candidate.item);
        }
    }
    op.set_rows(rows);
}

}  // namespace sheaf::mongo
