// Queries on a user's table: which of its indexes to use, and how.
#include "db/names.hpp"
#include "mapped/declared_columns.hpp"
#include "mapped/field_sql.hpp"
#include "mapped/filter.hpp"
#include "mapped/key.hpp"
#include "mapped/key_order.hpp"
#include "mapped/mapped_table.hpp"
#include "mapped/page.hpp"
#include "records/select.hpp"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <utility>

namespace sheaf::sqlite {
namespace {

/// Up to this many rows are fetched through an index and sorted, rather than sought in order.
constexpr std::int64_t few_rows = 256;

/// The field's column if SQLite can sort it, and null if only its JSON can be sorted.
const Column* sortable_column(const Layout& layout, std::string_view field) {
    const auto* column = column_of_field(layout, field);
    return column == nullptr || column->type == Column::Type::json ||
                   column->type == Column::Type::blob
               ? nullptr
               : column;
}

/// Whether a column of booleans has a number that SQLite would sort before one of them.
bool has_numbers_before_booleans(Source& source, const Column& column) {
    if (column.type != Column::Type::boolean) {
        return false;
    }
    const auto& sql = source.access(column).sql;
    return source.has_row(sql + " < 0") || source.has_row(sql + " > 0 AND " + sql + " < 1");
}

/// Left to its own guess for an open range, SQLite reads the whole table to spare a sort.
std::string any_of(const std::vector<std::string>& conditions, bool are_rare) {
    std::string sql;
    for (const auto& condition : conditions) {
        sql += sql.empty() ? "(" : " OR ";
        sql += are_rare ? "likelihood(" + condition + ", 0.001)" : condition;
    }
    return sql + ")";
}

/// Puts one query together.
class QueryBuilder {
public:
    QueryBuilder(const Table& table, Source& source, Parameters& parameters,
                 const plugin::Query& query)
        : table_(table),
          source_(source),
          parameters_(parameters),
          query_(query),
          keys_(source, parameters),
          after_(key_after(query)) {
        for (const auto& condition : query.where) {
            add_condition(condition);
        }
        if (after_) {
            where_ += " AND " + keys_.is_after(*after_);
        }
    }

    [[nodiscard]] bool has_mixed_keys() const noexcept { return keys_.has_mixed_keys(); }

    [[nodiscard]] const std::string& where() const noexcept { return where_; }

    /// All that follows `Table::source`.
    std::string clauses() {
        const auto candidates = this->candidates();
        // Candidates meet the conditions. But in a view, another row may have the same key.
        auto sql = candidates.empty() || layout().key().in_view ? " AND " + where_ : "";
        if (!candidates.empty()) {
            sql += " AND " + source_.access(layout().key()).sql + " IN (" + candidates + ")";
        }
        sql += " ORDER BY ";
        for (const auto& [field, descending] : query_.order) {
            const auto* column = sortable_column(layout(), field);
            const auto* direction = descending ? " DESC, " : ", ";
            if (column == nullptr) {
                sql += table_.sort_key_of(parameters_, field) + direction;
                continue;
            }
            if (has_numbers_before_booleans(source_, *column)) {
                sql += "+" + column->sql + " NOT IN (0, 1)" + direction;
            }
            // Candidates are found by their keys, and not by a search in the column's index.
            sql += (candidates.empty() ? "" : "+") + column->sql + " COLLATE BINARY" + direction;
        }
        return sql + keys_.sql() + limit_sql(parameters_, query_);
    }

private:
    [[nodiscard]] const Layout& layout() const noexcept { return source_.layout(); }

    void add_condition(const plugin::Condition& condition) {
        const auto& key_field = layout().key().name;
        const auto* column = condition.compares_key_text(key_field)
                                 ? nullptr
                                 : column_of_field(layout(), condition.field);
        const auto filter =
            column != nullptr ? filter_of(source_, parameters_, *column, condition) : std::nullopt;
        if (!filter) {
            where_ += " AND " + condition_sql(table_, parameters_, condition, key_field);
            return;
        }
        if (!filter->indexable.empty()) {
            const bool is_preferred = filter->is_open && prefers_index(*column, *filter);
            is_narrow_ = is_narrow_ || (is_preferred && query_.limit);
            where_ += " AND " + any_of(filter->indexable, is_preferred);
        }
        where_ += " AND (" + filter->exact + ")";
    }

    /// With a limit, a condition that holds for many rows is soon met by reading them in order.
    bool prefers_index(const Column& column, const Filter& filter) {
        return source_.access(column).is_indexed &&
               (!query_.limit || !probe("SELECT 1 FROM " + layout().sql + " WHERE " +
                                        any_of(filter.indexable, true) + " LIMIT 1 OFFSET " +
                                        parameters_.add(few_rows)));
    }

    bool probe(const std::string& sql) {
        return parameters_.bind(source_.connection(), sql).query().next();
    }

    /// A SELECT of a few keys that include the answer's, or nothing if SQLite does as well alone.
    std::string candidates() {
        constexpr std::uint64_t most = 1'000'000'000;
        if (!query_.limit || *query_.limit == 0 || *query_.limit > most || query_.offset > most ||
            is_narrow_ || query_.order.size() > 1 || !keys_.needs_candidates()) {
            return "";
        }
        const auto count = static_cast<std::int64_t>(*query_.limit + query_.offset);
        return query_.order.empty() ? keys_.candidates(where_, after_, count)
                                    : candidates_with_ties(query_.order.front(), count);
    }

    /// SQLite reads all rows that tie with the last of the answer, to order them by their keys.
    std::string candidates_with_ties(const plugin::Ordering& order, std::int64_t count) {
        const auto* column = sortable_column(layout(), order.field);
        if (column == nullptr || column == &layout().key() || !source_.access(*column).is_sorted ||
            has_numbers_before_booleans(source_, *column)) {
            return "";
        }
        const auto& sorted = source_.access(*column).sql;
        const auto in_order = " FROM " + layout().sql + " WHERE " + where_ + " ORDER BY " + sorted +
                              (order.descending ? " DESC" : "") + " LIMIT ";
        const auto value_at = [&](std::int64_t position) {
            return "(SELECT " + column->sql + " AS value" + in_order + "1 OFFSET " +
                   parameters_.add(position) + ")";
        };
        const auto last = value_at(count - 1);
        constexpr std::int64_t many_ties = 64;
        if (!probe("SELECT 1 FROM " + value_at(count + many_ties) +
                   " WHERE value COLLATE BINARY IS " + last)) {
            return "";
        }
        return "SELECT * FROM (SELECT " + layout().key().sql + in_order + parameters_.add(count) +
               ") UNION ALL " +
               keys_.candidates(where_ + " AND " + sorted + " IS " + last, std::nullopt, count);
    }

    const Table& table_;
    Source& source_;
    Parameters& parameters_;
    const plugin::Query& query_;
    KeyOrder keys_;
    std::optional<std::string> after_;
    std::string where_ = "1";
    /// Whether an index is known to give few rows.
    bool is_narrow_ = false;
};

}  // namespace

void MappedTable::add_index(std::string_view field) {
    const auto* column = layout().find(field);
    if (column == nullptr || column->type == Column::Type::json) {
        throw Error(ErrorCode::config, "cannot index " + quote(field) +
                                           ": it must be a column, and no JSON. " +
                                           quote(layout().name) + " has " + layout().names());
    }
    const bool is_key = column == &layout().key();
    if (is_key && (layout().key_is_rowid || layout().key_collation == "BINARY")) {
        return;
    }
    // The table's name is in the index's, since a collection can be mapped anew.
    const auto name =
        table_name(collection_, "column:" + escape_name(layout().name) + ":" + escape_name(field));
    auto& connection = source_.connection();
    // Release 1 gave the index the column's own collation, which serves no order and no range.
    if (connection
            .cached(
                "SELECT 1 FROM pragma_index_xinfo(?) WHERE seqno = 0 AND coll NOT LIKE 'BINARY'")
            .query(name)
            .next()) {
        connection.execute("DROP INDEX " + identifier(name));
    }
    connection.execute("CREATE INDEX IF NOT EXISTS " + identifier(name) + " ON " + layout().sql +
                       " (" + column->sql + " COLLATE BINARY)");
}

std::string MappedTable::source() const {
    return source_.select_list() + " FROM " + layout().sql + " WHERE 1";
}

std::string_view MappedTable::item_of(const Rows& row, int first) {
    auto* stored = row.value(first + static_cast<int>(layout().key_position));
    if (sqlite3_value_type(stored) == SQLITE_NULL) {
        if (!std::exchange(has_warned_of_null_keys_, true)) {
            source_.host().log(LogLevel::warning, "a row of " + quote(layout().name) +
                                                      " has NULL in its key column " +
                                                      quote(layout().key().name) +
                                                      ", so no call can find, change or delete it");
        }
    } else if (const auto key = has_mixed_keys_ ? key_of(layout().key(), stored) : std::nullopt) {
        source_.locate(*key);
    }
    return source_.item_of(row, first);
}

std::string MappedTable::key_text() const {
    return key_text_sql(source_);
}

std::string MappedTable::has_key(Parameters& parameters, std::vector<std::string> keys) const {
    std::vector<Value> stored;
    std::vector<Value> texts;
    for (auto& key : keys) {
        std::ranges::move(values_of_key(layout().key(), key), std::back_inserter(stored));
        texts.emplace_back(std::move(key));
    }
    auto sql = is_like_one_of(source_, parameters, layout().key(), std::move(stored));
    return sql + " AND +" + key_text() + parameters.add_one_of(std::move(texts));
}

std::string MappedTable::sort_key_of(Parameters& parameters, std::string_view field) const {
    return field_sort_key(source_, parameters, field);
}

std::string MappedTable::select_sql(Parameters& parameters, const plugin::Query& query,
                                    std::string_view /*key_field*/, const std::string& label) {
    QueryBuilder builder(*this, source_, parameters, query);
    has_mixed_keys_ = builder.has_mixed_keys() && layout().kind == Layout::Kind::table &&
                      source_.access(layout().key()).is_indexed;
    return "SELECT " + label + ", " + source() + builder.clauses();
}

Page MappedTable::page(const plugin::Query& query) {
    Parameters parameters;
    const QueryBuilder builder(*this, source_, parameters, query);
    return read_page(source_, query.cursor.value_or(""), parameters, builder.where());
}

std::string MappedTable::columns() const {
    return declared_columns(source_);
}

}  // namespace sheaf::sqlite
