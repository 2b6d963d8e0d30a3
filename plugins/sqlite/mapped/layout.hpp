// What the schema says of a user's table.
#pragma once

#include "mapped/column.hpp"

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

struct Layout {
    std::string name;
    /// The name as an identifier.
    std::string sql;
    std::vector<Column> columns;
    std::size_t key_position = 0;
    bool key_is_rowid = false;
    /// Whether a row that is inserted without a key gets one from SQLite.
    bool assigns_keys = false;

    [[nodiscard]] const Column& key() const { return columns[key_position]; }
    /// Null if there is none of exactly that name.
    [[nodiscard]] const Column* find(std::string_view column) const;
    /// The columns' names, for a message.
    [[nodiscard]] std::string names() const;
};

/// Throws `config` unless the table exists, and the key field is a column with unique values.
Layout read_layout(Connection& connection, const std::string& table, std::string_view key_field);

}  // namespace sheaf::sqlite
