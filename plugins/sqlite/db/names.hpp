// Users' text as SQL identifiers.
#pragma once

#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// `text` with every byte but a-z, 0-9, "_", "-" and "." as %XX. SQLite ignores the case of
/// identifiers and ends them at a zero byte; escaped names stay distinct.
std::string escape_name(std::string_view text);
std::string unescape_name(std::string_view escaped);

/// "sheaf:<escaped collection>:<role>", the name of one of a collection's tables or indexes.
std::string table_name(std::string_view collection, std::string_view role);

/// `name` in double quotes, ready for SQL.
std::string identifier(std::string_view name);

}  // namespace sheaf::sqlite
