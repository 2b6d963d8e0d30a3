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

// The writer tells by the rows that have changed whether a failed unit needs undoing, and so would
// not notice a table that is left without its index.
void create_all(Connection& connection, const std::string& schema) {
    connection.execute("SAVEPOINT tables");
    try {
        connection.execute(schema);
    } catch (const Error&) {
        if (connection.in_transaction()) {
            connection.execute("ROLLBACK TO tables; RELEASE tables");
        }
        throw;
    }
    connection.execute("RELEASE tables");
}

std::optional<std::int64_t> first_integer(Rows&& rows) {
    return rows.next() && !rows.is_null(0) ? std::optional(rows.integer(0)) : std::nullopt;
}

}  // namespace sheaf::sqlite
