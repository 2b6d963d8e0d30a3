#include "mapped/filter.hpp"

#include "mapped/cell.hpp"
#include "records/select.hpp"
#include "records/sort_key.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace sheaf::sqlite {
namespace {

using Compare = plugin::Condition::Compare;

/// The column without its affinity and its collation.
std::string bare(const Column& column) {
    return "+" + column.sql + " COLLATE BINARY";
}

std::string one_of(Parameters& parameters, std::vector<Value> values) {
    if (values.size() == 1 || values.size() > 8) {
        return parameters.add_one_of(std::move(values));
    }
    std::string list;
    for (auto& value : values) {
        list += (list.empty() ? "" : ", ") + parameters.add(std::move(value));
    }
    return " IN (" + list + ")";
}

/// Many words are base64 too. Without the BLOB, which few columns of text hold, an index can give
/// the rows in the order of its next column.
void drop_absent_blobs(Source& source, const Column& column, std::vector<Value>& values) {
    const auto is_blob = [](const Value& value) {
        return std::holds_alternative<OwnedBlob>(value);
    };
    if (std::ranges::any_of(values, is_blob) && source.access(column).is_indexed &&
        !source.has_row(source.access(column).sql + " >= x''")) {
        std::erase_if(values, is_blob);
    }
}

/// `Access::sql`, to compare with a parameter in one branch of an OR. Newer releases of SQLite
/// search no index for an OR with a COLLATE in it, so this leaves out the one that the column has
/// anyway.
std::string branch_access(Source& source, const Column& column) {
    const auto& sql = source.access(column).sql;
    const char* own = nullptr;
    // It fails for a view.
    const bool is_known =
        sqlite3_table_column_metadata(source.connection().handle(), nullptr,
                                      source.layout().name.c_str(), column.name.c_str(), nullptr,
                                      &own, nullptr, nullptr, nullptr) == SQLITE_OK;
    return is_known && sqlite3_stricmp(sql.c_str(), (column.sql + " COLLATE " + own).c_str()) == 0
               ? column.sql
               : sql;
}

/// The rows that the index has below, above and apart from one value.
std::vector<std::string> around(Source& source, Parameters& parameters, const Column& column,
                                const Value& value) {
    const auto& access = source.access(column);
    const auto* text = std::get_if<std::string>(&value);
    const bool is_exact =
        text == nullptr ? column.affinity != Affinity::text
                        : access.is_sorted && !(column.may_hold_numbers() && may_be_number(*text));
    if (!access.is_indexed || !is_exact) {
        return {};
    }
    const auto operand = parameters.add(value);
    const auto indexed = branch_access(source, column);
    std::vector parts{indexed + " < " + operand, indexed + " > " + operand};
    if (!column.not_null) {
        parts.push_back(indexed + " IS NULL");
    }
    return parts;
}

/// SQLite searches no index for IS NOT NULL, but it does from the least value on.
Filter not_null(Source& source, const Column& column) {
    Filter filter{column.sql + " IS NOT NULL", {}, true};

    if (!column.in_view) {
        filter.indexable.push_back(source.access(column).sql +
                                   (column.affinity == Affinity::text ? " >= ''" : " >= -9e999"));
    }
    return filter;
}

Filter equality(Source& source, Parameters& parameters, const Column& column,
                const std::vector<Json>& scalars, bool is_negated) {
    std::vector<Value> values;
    bool has_null = false;
    for (const auto scalar : scalars) {
        has_null = has_null || scalar.type() == Json::Type::null;
        std::ranges::move(values_equal_to(column, scalar), std::back_inserter(values));
    }
    drop_absent_blobs(source, column, values);
    const auto indexed = has_null ? branch_access(source, column) : source.access(column).sql;
    if (values.empty()) {
        if (!has_null) {
            return {is_negated ? "1" : "0"};
        }
        return is_negated ? not_null(source, column) : Filter{indexed + " IS NULL"};
    }
    if (is_negated) {
        auto indexable = around(source, parameters, column, values.front());
        return {"(" + bare(column) + one_of(parameters, std::move(values)) + ") IS NOT 1",
                std::move(indexable), true};
    }
    const auto list =
        one_of(parameters, std::move(values)) + (has_null ? " OR " + indexed + " IS NULL" : "");
    return {bare(column) + list, {indexed + list}};
}

/// Of null, false and true, those in the range.
std::vector<Json> constants_in_range(const plugin::Condition& condition) {
    const auto operand = condition.value;
    const auto compare = condition.compare;
    std::vector<Json> inside;
    if (compare == Compare::lte || compare == Compare::gte) {
        inside.push_back(operand);
    }
    const bool is_below = compare == Compare::lt || compare == Compare::lte;
    if (operand.type() == Json::Type::boolean && operand.boolean() == is_below) {
        inside.emplace_back(is_below ? "false" : "true");
    }
    return inside;
}

// Numbers sort before text, and text before BLOBs.
Filter number_range(Source& source, Parameters& parameters, const Column& column,
                    const plugin::Condition& condition) {
    if (!column.may_hold_numbers() || column.holds_uuids()) {
        return {"0"};
    }
    const auto number = condition.value;
    const auto bound =
        range_operator(condition.compare) +
        parameters.add(number.is_integer() ? Value(number.integer()) : Value(to_double(number)));
    auto exact = bare(column) + bound + " AND " + bare(column) + " < ''";
    if (column.type == Column::Type::boolean) {
        exact += " AND " + bare(column) + " NOT IN (0, 1)";
    }
    if (column.affinity == Affinity::text) {
        return {std::move(exact)};
    }
    return {std::move(exact), {source.access(column).sql + bound}, true};
}

Filter text_range(Parameters& parameters, const Column& column,
                  const plugin::Condition& condition) {
    const auto text = condition.value.string();
    const auto bound = range_operator(condition.compare) + parameters.add(text);
    const bool is_converted = column.affinity != Affinity::text && may_be_number(text);
    return {bare(column) + bound + " AND " + bare(column) + " >= '' AND " + bare(column) + " < x''",
            {column.sql + " COLLATE BINARY" + (is_converted ? " >= ''" : bound)},
            true};
}

}  // namespace

std::optional<Filter> filter_of(Source& source, Parameters& parameters, const Column& column,
                                const plugin::Condition& condition) {
    if (column.type == Column::Type::json) {
        return std::nullopt;
    }
    if (condition.is_equality()) {
        return equality(source, parameters, column, condition.values(),
                        condition.compare == Compare::ne);
    }
    switch (condition.value.type()) {
        case Json::Type::number: return number_range(source, parameters, column, condition);
        case Json::Type::string:
            if (column.type == Column::Type::blob || column.holds_uuids()) {
                return std::nullopt;
            }
            return text_range(parameters, column, condition);
        default: return equality(source, parameters, column, constants_in_range(condition), false);
    }
}

std::string is_like_one_of(Source& source, Parameters& parameters, const Column& column,
                           std::vector<Value> values) {
    return source.access(column).sql + one_of(parameters, std::move(values));
}

bool may_be_number(const std::string& text) {
    const bool is_date = text.size() > 4 && text[3] >= '0' && text[3] <= '9' && text[4] == '-';
    const auto before_nul = std::string_view(text).substr(0, text.find('\0'));
    return !is_date &&
           before_nul.find_first_not_of("0123456789+-.eE \t\n\v\f\r") == std::string_view::npos;
}

}  // namespace sheaf::sqlite
