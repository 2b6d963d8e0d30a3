#include "mapped/layout.hpp"

#include "db/names.hpp"

#include <algorithm>

namespace sheaf::sqlite {
namespace {

/// A column's DEFAULT as an expression. There, and only there, a name counts as a string.
std::string as_expression(const std::string& written) {
    if (written.empty()) {
        return written;
    }
    const auto quotation = written.front() == '[' ? ']' : written.front();
    const bool quoted = quotation == '"' || quotation == '`' || quotation == ']';
    const auto is_letter = [](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (c & 0x80) != 0;
    };
    const bool is_word = is_letter(written.front()) && std::ranges::all_of(written, [&](char c) {
                             return is_letter(c) || (c >= '0' && c <= '9');
                         });
    const auto has_value = [&written](const char* word) {
        return sqlite3_stricmp(word, written.c_str()) == 0;
    };
    const auto values = {"NULL",         "TRUE",         "FALSE",
                         "CURRENT_TIME", "CURRENT_DATE", "CURRENT_TIMESTAMP"};
    if (!quoted && (!is_word || std::ranges::any_of(values, has_value))) {
        return "(" + written + ")";
    }
    const auto text = quoted ? written.substr(1, written.size() - 2) : written;
    std::string literal = "'";
    for (std::size_t at = 0; at < text.size(); at += quoted && text[at] == quotation ? 2U : 1U) {
        literal.append(text[at] == '\'' ? 2 : 1, text[at]);
    }
    return literal + "'";
}

std::vector<Column> read_columns(Connection& connection, const std::string& table) {
    std::vector<Column> columns;
    auto rows = connection
                    .cached(
                        "SELECT name, type, dflt_value, hidden, pk "
                        "FROM pragma_table_xinfo(?) WHERE hidden <> 1")
                    .query(table);
    while (rows.next()) {
        columns.push_back({.name = std::string(rows.bytes(0)),
                           .sql = identifier(rows.bytes(0)),
                           .type = column_type(std::string(rows.bytes(1))),
                           .default_sql = as_expression(std::string(rows.bytes(2))),
                           .generated = rows.integer(3) != 0,
                           .in_primary_key = rows.integer(4) != 0});
    }
    return columns;
}

// Every other primary key has an index.
bool is_rowid(Connection& connection, const std::string& table, const Column& column) {
    return column.in_primary_key &&
           !connection.cached("SELECT 1 FROM pragma_index_list(?) WHERE origin = 'pk'")
                .query(table)
                .next();
}

bool has_unique_index(Connection& connection, const std::string& table, const Column& column) {
    return connection
        .cached(
            "SELECT 1 FROM pragma_index_list(?1) AS list, pragma_index_info(list.name) AS part "
            "WHERE list.\"unique\" AND NOT list.partial "
            "GROUP BY list.name HAVING count(*) = 1 AND max(part.name) = ?2")
        .query(table, column.name)
        .next();
}

}  // namespace

const Column* Layout::find(std::string_view column) const {
    const auto found = std::ranges::find(columns, column, &Column::name);
    return found != columns.end() ? &*found : nullptr;
}

std::string Layout::names() const {
    std::string all;
    for (const auto& column : columns) {
        all += (all.empty() ? "" : ", ") + column.name;
    }
    return all;
}

Layout read_layout(Connection& connection, const std::string& table, std::string_view key_field) {
    Layout layout{table, identifier(table), read_columns(connection, table)};
    if (layout.columns.empty() || table.find('\0') != std::string::npos) {
        throw Error(ErrorCode::config, "the file has no table " + quote(table));
    }
    const auto* key = layout.find(key_field);
    if (key == nullptr) {
        throw Error(ErrorCode::config,
                    "the table " + quote(table) + " has no column " + quote(key_field) +
                        "; set the collection's key to one of " + layout.names());
    }
    const bool rowid = is_rowid(connection, table, *key);
    if (!rowid && !has_unique_index(connection, table, *key)) {
        throw Error(ErrorCode::config, "the column " + quote(key_field) + " of " + quote(table) +
                                           " cannot be the key: it must be the PRIMARY KEY, or "
                                           "UNIQUE, on its own");
    }
    layout.key_position = static_cast<std::size_t>(key - layout.columns.data());
    layout.key_is_rowid = rowid;
    layout.assigns_keys = rowid || key->generated || !key->default_sql.empty();
    return layout;
}

}  // namespace sheaf::sqlite
