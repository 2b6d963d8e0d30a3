#include "mapped/key_order.hpp"

#include "mapped/key.hpp"
#include "mapped/uuid.hpp"

#include <sheaf/sdk/key_order.hpp>

#include <algorithm>
#include <exception>
#include <utility>

namespace sheaf::sqlite {
namespace {

/// sheaf_key(type, value): the key's text.
void key_function(sqlite3_context* context, int /*count*/, sqlite3_value** arguments) {
    try {
        Column column;
        column.type = static_cast<Column::Type>(sqlite3_value_int(arguments[0]));
        if (const auto key = key_of(column, arguments[1])) {
            sqlite3_result_text64(context, key->data(), key->size(), SQLITE_TRANSIENT, SQLITE_UTF8);
        }
    } catch (const std::exception& error) {
        sqlite3_result_error(context, error.what(), -1);
    }
}

/// The least and the greatest number among the keys, cut to 64-bit integers.
std::pair<std::int64_t, std::int64_t> span_of_keys(Source& source) {
    const auto& key = source.access(source.layout().key()).sql;
    const auto end = "(SELECT CAST(" + key + " AS INTEGER) FROM " + source.layout().sql +
                     " WHERE " + key + " < '' ORDER BY " + key;
    auto row = source.connection()
                   .cached("SELECT " + end + " LIMIT 1), " + end + " DESC LIMIT 1)")
                   .query();
    row.next();
    return {row.integer(0), row.integer(1)};
}

/// The numbers of a range, with the fractions beyond its last integer. With `after`, it begins at
/// the last integer that does not come after that key, since its fractions may.
std::string within(const std::string& key, const plugin::IntegerKeyRange& range,
                   const std::optional<std::string>& after, Parameters& parameters) {
    const auto rest = range.slice(after);
    if (range.descending()) {
        const auto start = !rest ? range.low : std::min(rest->high + 1, range.high);
        return key + " <= " + parameters.add(start) + " AND " + key +
               (range.low == INT64_MIN ? " >= " + parameters.add(range.low)
                                       : " > " + parameters.add(range.low - 1));
    }
    const auto start = !rest ? range.high : std::max(rest->low - 1, range.low);
    return key + " >= " + parameters.add(start) + " AND " + key +
           (range.high == INT64_MAX ? " <= " + parameters.add(range.high)
                                    : " < " + parameters.add(range.high + 1));
}

}  // namespace

std::string key_text_sql(const Source& source) {
    const auto& key = source.layout().key();
    auto as_text = "CAST(" + key.sql + " AS TEXT) COLLATE BINARY";
    if (source.layout().key_is_rowid) {
        return as_text;
    }
    source.connection().define("sheaf_key", 2, &key_function);
    auto function =
        "sheaf_key(" + std::to_string(static_cast<int>(key.type)) + ", " + key.sql + ")";
    return key.holds_uuids() ? function
                             : "iif(typeof(" + key.sql + ") IN ('integer', 'text'), " + as_text +
                                   ", " + function + ") COLLATE BINARY";
}

KeyOrder::KeyOrder(Source& source, Parameters& parameters)
    : source_(&source), parameters_(&parameters), classes_(source.key_classes()) {}

bool KeyOrder::is_native() const noexcept {
    return source_->layout().key().holds_uuids() || (!classes_.numbers && !classes_.blobs);
}

std::string KeyOrder::sql() const {
    return is_native() ? source_->layout().key().sql + " COLLATE BINARY" : key_text_sql(*source_);
}

std::string KeyOrder::is_after(const std::string& key) const {
    const auto& column = source_->layout().key();
    auto stored = column.holds_uuids() ? stored_uuid(column.type, key) : Value(key);
    if (!is_native() || !stored) {
        return key_text_sql(*source_) + " > " + parameters_->add(key);
    }
    // The first term lets all text through if the column's affinity makes a number of the key.
    const auto bound = " > " + parameters_->add(std::move(*stored));
    return sql() + bound + " AND +" + sql() + bound;
}

bool KeyOrder::needs_candidates() const {
    const auto& layout = source_->layout();
    const auto& key = source_->access(layout.key());
    return !is_native() && !classes_.are_mixed() && classes_.numbers && key.is_indexed &&
           layout.key().affinity != Affinity::text &&
           (layout.key_is_rowid || !source_->has_row(key.sql + " IS NULL"));
}

std::string KeyOrder::candidates(const std::string& where, const std::optional<std::string>& after,
                                 std::int64_t count) const {
    const auto& layout = source_->layout();
    const auto& key = source_->access(layout.key()).sql;
    const auto select =
        "SELECT " + layout.key().sql + " FROM " + layout.sql + " WHERE " + where + " AND ";
    // Keys near zero and beyond 64 bits are outside the ranges, since they can have an exponent.
    auto sql = select + key + " > -1 AND " + key + " < 1";
    const auto [least, greatest] = span_of_keys(*source_);
    if (least == INT64_MIN || greatest == INT64_MAX) {
        sql += " UNION ALL " + select + key + " < " + parameters_->add(INT64_MIN);
        sql += " UNION ALL " + select + key + " > " + parameters_->add(INT64_MAX);
    }
    const auto limit = parameters_->add(count);
    for (auto range : plugin::integer_key_ranges(least, greatest)) {
        range.low = range.low == 0 ? 1 : range.low;
        if (range.low <= range.high) {
            sql += " UNION ALL SELECT * FROM (" + select + within(key, range, after, *parameters_);
            sql += " ORDER BY " + key + (range.descending() ? " DESC" : "");
            sql += " LIMIT " + limit + ")";
        }
    }
    return sql;
}

}  // namespace sheaf::sqlite
