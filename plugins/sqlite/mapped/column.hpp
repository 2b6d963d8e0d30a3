// A column of a user's table, and its values as JSON.
#pragma once

#include "db/parameters.hpp"

#include <sheaf/json.hpp>
#include <sheaf/sdk/setup.hpp>

#include <cstdint>
#include <string>

namespace sheaf::sqlite {

struct Column {
    /// What the declared type says, where that makes a difference.
    enum class Type : std::uint8_t { untyped, text, numeric, boolean, json, blob };

    std::string name;
    /// The name as an identifier.
    std::string sql;
    Type type = Type::untyped;
    /// An SQL expression, or empty.
    std::string default_sql;
    bool generated = false;
    bool in_primary_key = false;

    /// Whether SQL and JSON agree on how its values compare.
    [[nodiscard]] bool is_plain() const noexcept { return type <= Type::numeric; }
};

Column::Type column_type(std::string declared);

/// What to store for a field. Throws `bad_request` if the column cannot hold it.
Value to_value(const Column& column, Json field);

/// Appends a stored value as JSON. Text is not checked for being UTF-8.
void append_json(std::string& out, Column::Type type, sqlite3_value* value,
                 const plugin::Host& host);

}  // namespace sheaf::sqlite
