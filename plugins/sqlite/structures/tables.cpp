#include "structures/tables.hpp"

namespace sheaf::sqlite {

std::string sql_for(std::string_view collection, std::string_view pattern) {
    std::string sql;
    for (auto open = pattern.find('{'); open != std::string_view::npos; open = pattern.find('{')) {
        const auto close = pattern.find('}', open);
        sql += pattern.substr(0, open);
        sql += identifier(table_name(collection, pattern.substr(open + 1, close - open - 1)));
        pattern.remove_prefix(close + 1);
    }
    return sql += pattern;
}

std::optional<std::int64_t> first_integer(Rows&& rows) {
    return rows.next() && !rows.is_null(0) ? std::optional(rows.integer(0)) : std::nullopt;
}

}  // namespace sheaf::sqlite
