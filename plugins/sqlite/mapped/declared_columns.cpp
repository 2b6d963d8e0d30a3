#include "mapped/declared_columns.hpp"

#include <map>

namespace sheaf::sqlite {
namespace {

std::string_view declared_type_name(const Column& column, bool is_key) {
    switch (column.type) {
        case Column::Type::boolean: return "boolean";
        case Column::Type::json: return "json";
        case Column::Type::plain: break;
        default: return "string";
    }
    switch (column.affinity) {
        case Affinity::none: return "any";
        case Affinity::text: return "string";
        case Affinity::real: return is_key ? "string" : "number";
        default: return "number";
    }
}

/// For each foreign key of one column into the table itself: the column that it refers to.
std::map<std::string, std::string> parents_within(const Source& source) {
    std::map<std::string, std::string> parents;
    auto rows = source.connection()
                    .cached(R"(SELECT "from", (SELECT name FROM pragma_table_xinfo(?1) WHERE )"
                            R"(iif("to" IS NULL, pk = 1, name = "to" COLLATE NOCASE)) )"
                            R"(FROM pragma_foreign_key_list(?1) WHERE "table" = ?1 COLLATE NOCASE )"
                            "GROUP BY id HAVING count(*) = 1")
                    .query(source.layout().name);
    while (rows.next()) {
        if (!rows.is_null(1)) {
            parents.emplace(rows.bytes(0), rows.bytes(1));
        }
    }
    return parents;
}

}  // namespace

std::string declared_columns(const Source& source) {
    const auto parents = parents_within(source);
    std::string list;
    for (const auto& column : source.layout().columns) {
        const bool is_key = &column == &source.layout().key();
        list.append(list.empty() ? "" : ",").append(R"({"name":)").append(quote(column.name));
        list.append(R"(,"type":)").append(quote(declared_type_name(column, is_key)));
        list.append(R"(,"nullable":)").append(column.not_null || is_key ? "false" : "true");
        if (const auto parent = parents.find(column.name); parent != parents.end()) {
            list.append(R"(,"parent":)").append(quote(parent->second));
        }
        list += '}';
    }
    return list;
}

}  // namespace sheaf::sqlite
