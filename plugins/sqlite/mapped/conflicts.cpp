#include "mapped/conflicts.hpp"

#include "db/names.hpp"

#include <algorithm>

namespace sheaf::sqlite {
namespace {

std::string new_value(const Column& column, const Assignment& assignment, Parameters& parameters,
                      const std::string& of_old_row) {
    const auto fallback = column.default_sql.empty() ? "NULL" : column.default_sql;
    if (assignment.kind == Assignment::Kind::set) {
        // NOT NULL ON CONFLICT REPLACE stores the default.
        const bool is_refused =
            column.not_null && std::holds_alternative<std::nullptr_t>(assignment.value);
        return is_refused ? fallback : parameters.add(assignment.value);
    }
    return assignment.kind == Assignment::Kind::reset || of_old_row.empty()
               ? fallback
               : "(SELECT " + column.sql + of_old_row + ")";
}

void refuse_conflict(Source& source, const UniqueColumns& unique,
                     const std::vector<Assignment>& assignments, const Value* key) {
    const auto& layout = source.layout();
    Parameters parameters;
    const auto is_own = key != nullptr ? source.is_key(parameters.add(*key)) : "";
    const auto of_old_row = key != nullptr ? " FROM " + layout.sql + " WHERE " + is_own : "";
    auto sql = "SELECT 1 FROM " + layout.sql + " WHERE " +
               (key != nullptr ? "(" + is_own + ") IS NOT 1" : "1");
    std::string names;
    for (const auto& [at, collation] : unique.parts) {
        const auto& column = layout.columns[at];
        sql += " AND " + column.sql + " COLLATE " + identifier(collation) + " = " +
               new_value(column, assignments[at], parameters, of_old_row);
        names += (names.empty() ? "" : ", ") + layout.name + "." + column.name;
    }
    if (parameters.bind(source.connection(), sql).query().next()) {
        throw Error(ErrorCode::conflict, "UNIQUE constraint failed: " + names);
    }
}

}  // namespace

std::string refuse_conflicts(Source& source, const std::vector<Assignment>& assignments,
                             const Value* key) {
    const auto& layout = source.layout();
    if (!layout.may_resolve_conflicts) {
        return "";
    }
    std::string clause;
    for (const auto& unique : layout.unique) {
        const auto is_generated = [&](const auto& part) {
            return layout.columns[part.column].generated;
        };
        const auto changes = [&](const auto& part) {
            const auto kind = assignments[part.column].kind;
            return key == nullptr || kind == Assignment::Kind::set ||
                   kind == Assignment::Kind::reset;
        };
        if (std::ranges::any_of(unique.parts, is_generated)) {
            clause = " OR ABORT";
        } else if (std::ranges::any_of(unique.parts, changes)) {
            refuse_conflict(source, unique, assignments, key);
        }
    }
    return clause;
}

}  // namespace sheaf::sqlite
