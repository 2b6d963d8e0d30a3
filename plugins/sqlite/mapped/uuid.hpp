// UUIDs as items show them, in 36 characters, and as columns store them.
#pragma once

#include "db/parameters.hpp"
#include "mapped/column.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// What a column of that type stores for a UUID in lower case with dashes; nothing for other text.
std::optional<Value> stored_uuid(Column::Type type, std::string_view text);

/// The reverse; nothing for a value that `stored_uuid` cannot give.
std::optional<std::string> uuid_text(Column::Type type, sqlite3_value* value);

}  // namespace sheaf::sqlite
