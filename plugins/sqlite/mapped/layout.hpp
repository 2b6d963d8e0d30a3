// What the schema says of a user's table or view.
#pragma once

#include "db/connection.hpp"
#include "mapped/column.hpp"

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// What the options say of it.
struct Mapping {
    std::string table;
    /// The values of `column_types`, by column.
    std::map<std::string, std::string> column_types{};
};

/// A PRIMARY KEY, a UNIQUE constraint, or a unique index that covers whole columns of all rows.
struct UniqueColumns {
    struct Part {
        std::size_t column;
        std::string collation;
    };

    std::vector<Part> parts;
};

struct Layout {
    enum class Kind : std::uint8_t { table, view, virtual_table };

    std::string name;
    /// The name as an identifier.
    std::string sql;
    Kind kind = Kind::table;
    /// If the rowid is the key but no column, it comes first.
    std::vector<Column> columns;
    std::vector<UniqueColumns> unique;
    /// An expression for the rowid, or empty if there is none.
    std::string rowid;
    std::size_t key_position = 0;
    /// One under which no two keys are equal.
    std::string key_collation = "BINARY";
    bool key_is_rowid = false;
    /// Whether a row that is inserted without a key gets one from SQLite.
    bool assigns_keys = false;
    /// False if no constraint has an ON CONFLICT clause.
    bool may_resolve_conflicts = false;

    [[nodiscard]] const Column& key() const { return columns[key_position]; }
    /// Null if there is none of exactly that name.
    [[nodiscard]] const Column* find(std::string_view column) const;
    /// The columns' names, for a message.
    [[nodiscard]] std::string names() const;
    /// Says that there is no such column, and which one may be meant.
    [[nodiscard]] std::string lacks(std::string_view column) const;
};

/// Throws `config` unless the table exists, and the key field is its rowid or a column with unique
/// values. Any column of a view will do.
Layout read_layout(Connection& connection, const Mapping& mapping, std::string_view key_field);

}  // namespace sheaf::sqlite
