// The parts of a SELECT on a user's table. Sort keys of the columns' JSON decide each condition,
// because SQL would let affinity and collations have a say. Plain SQL beside them uses the indexes.
#include "db/names.hpp"
#include "mapped/mapped_table.hpp"
#include "records/select.hpp"
#include "records/sort_key.hpp"

#include <sheaf/sdk/key_order.hpp>

#include <algorithm>
#include <cstdint>
#include <utility>

namespace sheaf::sqlite {
namespace {

using Compare = plugin::Condition::Compare;

constexpr const char* host_type = "sheaf_host";

/// sheaf_column(host, type, value[, path]): the sort key of the value, or of a part of it.
void column_function(sqlite3_context* context, int count, sqlite3_value** arguments) {
    const auto* host =
        static_cast<const plugin::Host*>(sqlite3_value_pointer(arguments[0], host_type));
    if (host == nullptr) {
        return;
    }
    try {
        std::string text;
        append_json(text, static_cast<Column::Type>(sqlite3_value_int(arguments[1])), arguments[2],
                    *host);
        const Json value(text);
        return_blob(context, sort_key(count > 3 ? value.at_path(bytes_of(arguments[3])) : value));
    } catch (const std::exception& error) {
        sqlite3_result_error(context, error.what(), -1);
    }
}

/// Whether a numeric column might take the text for a number when it is compared with it.
bool may_be_number(const std::string& text) {
    const bool is_date = text.size() > 4 && text[3] >= '0' && text[3] <= '9' && text[4] == '-';
    return !is_date && text.find_first_not_of("0123456789+-.eE \t\n\v\f\r") == std::string::npos;
}

}  // namespace

void MappedTable::add_index(std::string_view field) {
    const auto* column = layout_.find(field);
    if (column == nullptr || column->type == Column::Type::json ||
        column->type == Column::Type::blob) {
        throw Error(ErrorCode::config, "cannot index " + quote(field) +
                                           ": it must be a column, and no JSON or BLOB. " +
                                           quote(layout_.name) + " has " + layout_.names());
    }
    // The table's name is in the index's, since a collection can be mapped anew.
    const auto role = "column:" + escape_name(layout_.name) + ":" + escape_name(field);
    connection_->execute("CREATE INDEX IF NOT EXISTS " + identifier(table_name(collection_, role)) +
                         " ON " + layout_.sql + " (" +
                         (column == &layout_.key() ? key_text() : column->sql) + ")");
}

std::string MappedTable::source() const {
    std::string sql;
    for (const auto& column : layout_.columns) {
        sql += (sql.empty() ? "" : ", ") + column.sql;
    }
    return sql + " FROM " + layout_.sql + " WHERE +" + layout_.key().sql + " IS NOT NULL";
}

std::string_view MappedTable::item_of(const Rows& row, int first) {
    item_.clear();
    for (const auto& column : layout_.columns) {
        append_quoted(item_ += item_.empty() ? '{' : ',', column.name);
        append_json(item_ += ':', column.type, row.value(first++), host_);
    }
    item_ += '}';
    if (host_.is_json(item_)) {
        return item_;
    }
    std::string location;
    for (const auto& [name, value] : Json(item_)) {
        if (host_.is_json(name.text()) && !host_.is_json(value.text())) {
            location = " in the column " + std::string(name.text());
        }
    }
    throw Error(ErrorCode::backend,
                "a row of " + quote(layout_.name) + " holds text that is not UTF-8" + location);
}

std::string MappedTable::key_text() const {
    const auto& key = layout_.key();
    return (key.type == Column::Type::text ? key.sql : "CAST(" + key.sql + " AS TEXT)") +
           " COLLATE BINARY";
}

std::string MappedTable::has_key(Parameters& parameters, std::vector<std::string> keys) const {
    std::vector<Value> texts;
    std::vector<Value> alike;
    for (auto& key : keys) {
        if (const Json number(key); number.is_integer()) {
            alike.emplace_back(number.integer());
        }
        alike.emplace_back(key);
        texts.emplace_back(std::move(key));
    }
    auto sql = layout_.key().sql + parameters.add_one_of(std::move(alike));
    return sql + " AND +" + key_text() + parameters.add_one_of(std::move(texts));
}

std::string MappedTable::sort_key_of(Parameters& parameters, std::string_view field) const {
    const auto dot = field == layout_.key().name ? std::string_view::npos : field.find('.');
    const auto* column = layout_.find(field.substr(0, dot));
    if (column == nullptr) {
        return parameters.add(OwnedBlob{sort_key(Json())});
    }
    connection_->define("sheaf_column", -1, &column_function);
    auto sql = "sheaf_column(" + parameters.add_pointer(&host_, host_type) + ", " +
               std::to_string(static_cast<int>(column->type)) + ", " + column->sql;
    if (dot != std::string_view::npos) {
        sql += ", " + parameters.add(std::string(field.substr(dot + 1)));
    }
    return sql + ")";
}

std::string MappedTable::order_of(Parameters& parameters, std::string_view field) const {
    const auto* column = layout_.find(field);
    if (column != nullptr && column->is_plain() && field.find('.') == std::string_view::npos) {
        return column->sql + " COLLATE BINARY";
    }
    return sort_key_of(parameters, field);
}

std::string MappedTable::narrow(Parameters& parameters, const plugin::Condition& condition) const {
    const auto* column = layout_.find(condition.field);
    if (column == nullptr || (!column->is_plain() && column->type != Column::Type::boolean) ||
        condition.field.find('.') != std::string::npos || condition.compare == Compare::ne) {
        return {};
    }
    std::vector<Value> values;
    bool has_null = false;
    for (const auto value : condition.values()) {
        has_null = has_null || value.type() == Json::Type::null;
        values.push_back(to_value(*column, value));
    }
    if (condition.compare == Compare::eq || condition.compare == Compare::in) {
        return column->sql + parameters.add_one_of(std::move(values)) +
               (has_null ? " OR " + column->sql + " IS NULL" : "");
    }
    const auto* text = std::get_if<std::string>(&values.front());
    if (has_null ||
        (text != nullptr && column->type != Column::Type::text && may_be_number(*text))) {
        return {};
    }
    // Left to its own guess for an open range, SQLite reads the whole table to spare a sort.
    return "likelihood(" + column->sql + " COLLATE BINARY" + range_operator(condition.compare) +
           parameters.add(std::move(values.front())) + ", 0.01)";
}

// Key order is that of the text, which a rowid's index has only within each range of keys.
std::string MappedTable::narrow_page(Parameters& parameters,
                                     const std::optional<std::string>& after,
                                     std::int64_t count) const {
    if (!layout_.key_is_rowid) {
        return {};
    }
    const auto& key = layout_.key().sql;
    const auto limit = parameters.add(count);
    // This first term keeps the list from being empty. A candidate too many does no harm.
    auto sql = key + " IN (SELECT 0";
    for (const auto& whole : plugin::integer_key_ranges()) {
        if (const auto range = whole.slice(after)) {
            sql += " UNION ALL SELECT * FROM (SELECT " + key + " FROM " + layout_.sql;
            sql += " WHERE " + key + " >= " + parameters.add(range->low);
            sql += " AND " + key + " <= " + parameters.add(range->high);
            sql += range->descending() ? " ORDER BY 1 DESC" : " ORDER BY 1";
            sql += " LIMIT " + limit + ")";
        }
    }
    return sql + ")";
}

}  // namespace sheaf::sqlite
