#include "mapped/layout.hpp"

#include "db/names.hpp"

#include <sheaf/json.hpp>
#include <sheaf/sdk/suggest.hpp>

#include <algorithm>
#include <array>
#include <utility>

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

constexpr std::array rowid_names{"rowid", "_rowid_", "oid"};

void read_columns(Connection& connection, Layout& layout, bool is_strict) {
    auto rows = connection
                    .cached(R"(SELECT name, type, dflt_value, hidden, pk, "notnull" )"
                            "FROM pragma_table_xinfo(?) WHERE hidden <> 1")
                    .query(layout.name);
    while (rows.next()) {
        auto& column =
            layout.columns.emplace_back(declare_column(rows.bytes(0), rows.bytes(1), is_strict));
        column.default_sql = as_expression(std::string(rows.bytes(2)));
        column.generated = rows.integer(3) != 0;
        column.in_primary_key = rows.integer(4) != 0;
        column.not_null = rows.integer(5) != 0;
        column.in_view = layout.kind == Layout::Kind::view;
    }
}

bool has_name_in_any_case(const Layout& layout, const std::string& name) {
    return std::ranges::any_of(layout.columns, [&name](const Column& column) {
        return sqlite3_stricmp(column.name.c_str(), name.c_str()) == 0;
    });
}

/// The first name for the rowid that no column has taken, or none.
std::string rowid_name(const Layout& layout) {
    for (const char* name : rowid_names) {
        if (!has_name_in_any_case(layout, name)) {
            return name;
        }
    }
    return "";
}

Layout read_table(Connection& connection, const std::string& name) {
    Layout layout;
    layout.name = name;
    layout.sql = identifier(name);
    auto table = connection
                     .cached(
                         "SELECT type, wr, strict, (SELECT sql LIKE '%CONFLICT%' FROM "
                         "sqlite_schema WHERE type = 'table' AND name = list.name) "
                         "FROM pragma_table_list(?) AS list")
                     .query(name);
    if (name.find('\0') != std::string::npos || !table.next()) {
        throw Error(ErrorCode::config, "the file has no table " + quote(name));
    }
    if (table.bytes(0) == "view") {
        layout.kind = Layout::Kind::view;
    } else if (table.bytes(0) == "virtual") {
        layout.kind = Layout::Kind::virtual_table;
    }
    layout.may_resolve_conflicts = table.integer(3) != 0;
    read_columns(connection, layout, table.integer(2) != 0);
    if (layout.kind != Layout::Kind::view && table.integer(1) == 0) {
        layout.rowid = rowid_name(layout);
    }
    return layout;
}

std::size_t position_of(const Layout& layout, const Column& column) {
    return static_cast<std::size_t>(&column - layout.columns.data());
}

/// The INTEGER PRIMARY KEY, or null. Every other primary key has an index.
const Column* rowid_column(Connection& connection, const Layout& layout) {
    const auto key = std::ranges::find_if(layout.columns, &Column::in_primary_key);
    return key != layout.columns.end() && layout.kind == Layout::Kind::table &&
                   !connection.cached("SELECT 1 FROM pragma_index_list(?) WHERE origin = 'pk'")
                        .query(layout.name)
                        .next()
               ? &*key
               : nullptr;
}

std::vector<UniqueColumns> read_unique(Connection& connection, const Layout& layout) {
    std::vector<UniqueColumns> all;
    if (const auto* rowid = rowid_column(connection, layout)) {
        all.push_back({{{position_of(layout, *rowid), "BINARY"}}});
    }
    auto rows =
        connection
            .cached(
                "SELECT part.seqno, part.name, part.coll FROM pragma_index_list(?) AS list, "
                R"(pragma_index_xinfo(list.name) AS part WHERE list."unique" AND part.key )"
                "AND NOT list.partial AND NOT EXISTS "
                "(SELECT 1 FROM pragma_index_info(list.name) WHERE cid < 0) "
                "ORDER BY list.seq, part.seqno")
            .query(layout.name);
    while (rows.next()) {
        if (rows.integer(0) == 0) {
            all.emplace_back();
        }
        all.back().parts.push_back(
            {position_of(layout, *layout.find(rows.bytes(1))), std::string(rows.bytes(2))});
    }
    return all;
}

/// A table that has nothing else to name its rows by needs no `key` in the config.
bool means_rowid(const Layout& layout, std::string_view key_field) {
    return !layout.rowid.empty() && !has_name_in_any_case(layout, std::string(key_field)) &&
           (key_field == "id" ? layout.unique.empty()
                              : std::ranges::find(rowid_names, key_field) != rowid_names.end());
}

void add_rowid_column(Connection& connection, Layout& layout, std::string_view key_field) {
    if (const auto* same = rowid_column(connection, layout)) {
        throw Error(ErrorCode::config, "the rowid of " + quote(layout.name) + " is its column " +
                                           quote(same->name) +
                                           "; set the collection's key to that");
    }
    auto column = declare_column(key_field, "INTEGER", false);
    column.sql = layout.rowid;
    layout.columns.insert(layout.columns.begin(), std::move(column));
    layout.unique = read_unique(connection, layout);
    layout.key_is_rowid = true;
}

/// An index with a collation that only the file's own program has cannot be searched here.
std::string built_in_collation(const std::string& name) {
    for (const char* known : {"NOCASE", "RTRIM"}) {
        if (sqlite3_stricmp(name.c_str(), known) == 0) {
            return known;
        }
    }
    return "BINARY";
}

void choose_key(Connection& connection, Layout& layout, std::string_view key_field) {
    const std::string or_rowid = layout.rowid.empty() ? "" : ", or to " + layout.rowid;
    const auto* key = layout.find(key_field);
    if (key == nullptr) {
        throw Error(ErrorCode::config,
                    "the table " + quote(layout.name) + " has no column " + quote(key_field) +
                        "; set the collection's key to one of " + layout.names() + or_rowid);
    }
    layout.key_position = position_of(layout, *key);
    layout.key_is_rowid = rowid_column(connection, layout) == key;
    const auto unique = std::ranges::find_if(layout.unique, [&](const UniqueColumns& columns) {
        return columns.parts.size() == 1 && columns.parts.front().column == layout.key_position;
    });
    if (unique != layout.unique.end()) {
        layout.key_collation = built_in_collation(unique->parts.front().collation);
    } else if (layout.kind != Layout::Kind::view) {
        throw Error(ErrorCode::config,
                    "the column " + quote(key_field) + " of " + quote(layout.name) +
                        " cannot be the key: it must be the PRIMARY KEY, or UNIQUE, on its own. "
                        "Set the collection's key to such a column" +
                        or_rowid);
    }
}

void apply_column_types(Layout& layout, const Mapping& mapping) {
    for (const auto& [name, type] : mapping.column_types) {
        const auto* found = layout.find(name);
        if (found == nullptr) {
            throw Error(ErrorCode::config, "column_types: " + layout.lacks(name));
        }
        auto& column = layout.columns[position_of(layout, *found)];
        column.type = named_type(column, type);
        if ((column.type == Column::Type::boolean && column.affinity == Affinity::text) ||
            (column.type == Column::Type::uuid && column.converts_to_numbers())) {
            throw Error(ErrorCode::config, "column_types: the column " + quote(name) +
                                               " cannot have the type " + type +
                                               ", because SQLite converts the values of a " +
                                               column.declared + " column");
        }
    }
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

std::string Layout::lacks(std::string_view column) const {
    std::vector<std::string> known;
    known.reserve(columns.size());
    for (const auto& other : columns) {
        known.push_back(other.name);
    }
    return "the table " + quote(name) + " has no column " + quote(column) + "; it has " + names() +
           detail::did_you_mean(column, known);
}

Layout read_layout(Connection& connection, const Mapping& mapping, std::string_view key_field) {
    auto layout = read_table(connection, mapping.table);
    layout.unique = read_unique(connection, layout);
    if (means_rowid(layout, key_field)) {
        add_rowid_column(connection, layout, key_field);
    } else {
        choose_key(connection, layout, key_field);
    }
    apply_column_types(layout, mapping);
    auto& key = layout.columns[layout.key_position];
    if (key.type == Column::Type::json || key.type == Column::Type::boolean) {
        key.type = Column::Type::plain;
    }
    layout.assigns_keys = layout.key_is_rowid || key.generated || !key.default_sql.empty();
    return layout;
}

}  // namespace sheaf::sqlite
