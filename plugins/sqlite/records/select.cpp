#include "records/select.hpp"

#include "records/sort_key.hpp"

#include <cstdint>
#include <utility>
#include <vector>

namespace sheaf::sqlite {
namespace {

using plugin::Condition;
using Compare = Condition::Compare;

std::string key_sql(const Table& table, Parameters& parameters, const Condition& condition) {
    std::vector<std::string> keys;
    for (const auto value : condition.values()) {
        if (auto key = value.key_text()) {
            keys.push_back(std::move(*key));
        }
    }
    return table.has_key(parameters, std::move(keys));
}

std::string field_sql(const Table& table, Parameters& parameters, const Condition& condition) {
    const auto field = table.sort_key_of(parameters, condition.field);
    if (condition.is_equality()) {
        std::vector<Value> keys;
        for (const auto value : condition.values()) {
            keys.emplace_back(OwnedBlob{sort_key(value)});
        }
        return field + parameters.add_one_of(std::move(keys));
    }
    // The range's other end is that of the value's type.
    const auto key = sort_key(condition.value);
    const bool below = condition.compare == Compare::lt || condition.compare == Compare::lte;
    const auto end =
        parameters.add(OwnedBlob{std::string(1, static_cast<char>(key[0] + (below ? 0 : 1)))});
    return field + range_operator(condition.compare) + parameters.add(OwnedBlob{key}) + " AND " +
           field + (below ? " >= " : " < ") + end;
}

}  // namespace

std::string Table::select_sql(Parameters& parameters, const plugin::Query& query,
                              std::string_view key_field, const std::string& label) {
    auto sql = "SELECT " + label + ", " + source();
    for (const auto& condition : query.where) {
        sql += " AND " + condition_sql(*this, parameters, condition, key_field);
    }
    if (const auto key = key_after(query)) {
        sql += " AND " + key_text() + " > " + parameters.add(*key);
    }
    sql += " ORDER BY ";
    for (const auto& ordering : query.order) {
        sql += sort_key_of(parameters, ordering.field) + (ordering.descending ? " DESC, " : ", ");
    }
    return sql + key_text() + limit_sql(parameters, query);
}

std::string condition_sql(const Table& table, Parameters& parameters, const Condition& condition,
                          std::string_view key_field) {
    const auto holds = condition.compares_key_text(key_field) ? key_sql : field_sql;
    // A user's row may have NULL for a key.
    return "(" + holds(table, parameters, condition) +
           (condition.compare == Compare::ne ? ") IS NOT 1" : ")");
}

std::optional<std::string> key_after(const plugin::Query& query) {
    auto key = query.after.key_text();
    if (query.after.exists() && !key) {
        throw Error(ErrorCode::bad_request, "\"after\" must be a string or a 64-bit integer");
    }
    return key;
}

std::string limit_sql(Parameters& parameters, const plugin::Query& query) {
    if (!query.limit && query.offset == 0) {
        return "";
    }
    const auto limit = parameters.add(query.limit ? static_cast<std::int64_t>(*query.limit) : -1);
    return " LIMIT " + limit + " OFFSET " + parameters.add(static_cast<std::int64_t>(query.offset));
}

std::string range_operator(Compare compare) {
    switch (compare) {
        case Compare::lt: return " < ";
        case Compare::lte: return " <= ";
        case Compare::gt: return " > ";
        default: return " >= ";
    }
}

}  // namespace sheaf::sqlite
