#include "records/dotted_index.hpp"

#include "db/format.hpp"
#include "db/names.hpp"

#include <sheaf/json.hpp>

#include <algorithm>
#include <utility>
#include <vector>

namespace sheaf::sqlite {
namespace {

constexpr std::string_view field_prefix = "field:";
constexpr std::int64_t format_with_members = 2;
/// So many rows are checked quickly without an index of their own.
constexpr std::int64_t few_nulls = 64;

std::string string_literal(std::string_view text) {
    std::string literal = "'";
    for (const char c : text) {
        literal.append(c == '\'' ? 2 : 1, c);
    }
    return literal + '\'';
}

/// The collection and the field of each dotted index in the file.
std::vector<std::pair<std::string, std::string>> dotted_indexes_in(Connection& connection) {
    auto rows = connection
                    .cached(
                        "SELECT substr(t.name, 7, length(t.name) - 14), substr(c.name, 7) "
                        "FROM sqlite_schema AS t CROSS JOIN pragma_table_info(t.name) AS c "
                        "WHERE t.type = 'table' AND t.name GLOB 'sheaf:*:records' "
                        "AND c.name GLOB 'field:*.*'")
                    .query();
    std::vector<std::pair<std::string, std::string>> found;
    while (rows.next()) {
        found.emplace_back(unescape_name(rows.bytes(0)), unescape_name(rows.bytes(1)));
    }
    return found;
}

}  // namespace

DottedIndex::DottedIndex(Connection& connection, std::string_view collection,
                         std::string_view field)
    : connection_(&connection),
      field_(field),
      table_(identifier(table_name(collection, "records"))),
      column_(identifier(field_column(field))),
      suspects_(table_name(collection, "dotted:" + escape_name(field))) {}

bool DottedIndex::is_current() {
    if (!has_format_1()) {
        return true;
    }
    if (const auto version = connection_->integer("PRAGMA data_version"); version != checked_at_) {
        is_current_ = !misses_a_member();
        checked_at_ = version;
    }
    return is_current_;
}

void DottedIndex::maintain() {
    if (!is_current()) {
        upgrade_file();
    } else if (has_format_1() && !has_suspects_index() &&
               connection_->integer("SELECT count(*) FROM (SELECT 1 FROM " + table_ + " WHERE " +
                                    column_ + " = x'00' LIMIT " + std::to_string(few_nulls) +
                                    ")") == few_nulls) {
        connection_->execute("CREATE INDEX " + identifier(suspects_) + " ON " + table_ + " (" +
                             column_ + ") WHERE " + column_ + " = x'00' AND " + may_have_member());
    }
}

void DottedIndex::filled() {
    if (has_format_1() &&
        connection_
            ->cached("SELECT 1 FROM " + table_ + " NOT INDEXED WHERE " + may_have_member() +
                     " AND " + column_ + " <> x'00' AND " + column_ + " = sheaf_field(item, ?, 1)")
            .query(field_)
            .next()) {
        upgrade_file();
    }
}

void DottedIndex::before_write(bool is_null, bool is_member) {
    if (is_member && has_format_1()) {
        upgrade_file();
    } else if (nulls_until_maintenance_ == 0) {
        maintain();
        nulls_until_maintenance_ = has_suspects_index() || !has_format_1() ? -1 : few_nulls;
    } else if (is_null) {
        --nulls_until_maintenance_;
    }
}

bool DottedIndex::has_format_1() const {
    return read_format(*connection_) < format_with_members;
}

bool DottedIndex::has_suspects_index() {
    return connection_->cached("SELECT 1 FROM sqlite_schema WHERE type = 'index' AND name = ?")
        .query(suspects_)
        .next();
}

bool DottedIndex::misses_a_member() {
    const auto index = has_suspects_index() ? " INDEXED BY " + identifier(suspects_) : "";
    return connection_
        ->cached("SELECT 1 FROM " + table_ + index + " WHERE " + column_ + " = x'00' AND " +
                 may_have_member() + " AND sheaf_field(item, ?) <> x'00'")
        .query(field_)
        .next();
}

// Part of the format, since a query can use a partial index only if it repeats its condition.
std::string DottedIndex::may_have_member() const {
    const bool is_plain = std::ranges::all_of(
        field_, [](char c) { return c >= ' ' && c <= '~' && c != '/' && c != '"' && c != '\\'; });
    return "(instr(item, " + string_literal(quote(field_)) + ") OR " +
           (is_plain ? R"(item GLOB '*\u00[2-7]*')" : R"(instr(item, '\'))") + ")";
}

// It is part of the caller's transaction, so a crash or a race leaves one format or the other.
void DottedIndex::upgrade_file() {
    for (const auto& [collection, field] : dotted_indexes_in(*connection_)) {
        const DottedIndex index(*connection_, collection, field);
        connection_->execute("DROP INDEX IF EXISTS " + identifier(index.suspects_));
        connection_
            ->prepare("UPDATE " + index.table_ + " SET " + index.column_ +
                      " = sheaf_field(item, ?1) WHERE " + index.column_ +
                      " = x'00' AND sheaf_field(item, ?1) <> x'00'")
            .run(field);
    }
    raise_format(*connection_, format_with_members);
}

std::string field_column(std::string_view field) {
    return std::string(field_prefix) + escape_name(field);
}

std::optional<std::string> field_of_column(std::string_view column) {
    if (!column.starts_with(field_prefix)) {
        return std::nullopt;
    }
    return unescape_name(column.substr(field_prefix.size()));
}

}  // namespace sheaf::sqlite
