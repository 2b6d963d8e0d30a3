#include "mapped/declared_columns.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace sheaf::sqlite {
namespace {

/// SQLite gives numeric affinity to any type that it does not know, such as DATE or STRING.
bool is_named_as_number(const Column& column) {
    return std::ranges::any_of(std::array{"INT", "NUM", "DEC"},
                               [&](const char* part) { return column.declares(part); });
}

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
        default: return is_named_as_number(column) ? "number" : "any";
    }
}

/// The foreign keys into the table itself, as JSON objects, by the first column of each.
std::map<std::string, std::string> references_within(const Source& source) {
    std::map<std::string, std::string> references;
    auto rows = source.connection()
                    .cached(R"(SELECT "from", json_group_object("from", parent), min(seq) FROM )"
                            R"((SELECT id, seq, "from", (SELECT name FROM pragma_table_xinfo(?1) )"
                            R"(WHERE iif("to" IS NULL, pk = seq + 1, name = "to" COLLATE NOCASE)) )"
                            R"(AS parent FROM pragma_foreign_key_list(?1) )"
                            R"(WHERE "table" = ?1 COLLATE NOCASE) )"
                            "GROUP BY id HAVING count(parent) = count(*)")
                    .query(source.layout().name);
    while (rows.next()) {
        auto& list = references[std::string(rows.bytes(0))];
        list.append(list.empty() ? "" : ",").append(rows.bytes(1));
    }
    return references;
}

}  // namespace

std::string declared_columns(const Source& source) {
    const auto references = references_within(source);
    std::string list;
    for (const auto& column : source.layout().columns) {
        const bool is_key = &column == &source.layout().key();
        list.append(list.empty() ? "" : ",").append(R"({"name":)").append(quote(column.name));
        list.append(R"(,"type":)").append(quote(declared_type_name(column, is_key)));
        list.append(R"(,"nullable":)").append(column.not_null || is_key ? "false" : "true");
        list.append(column.generated ? R"(,"generated":true)" : "");
        if (const auto found = references.find(column.name); found != references.end()) {
            list.append(R"(,"references":[)").append(found->second) += ']';
        }
        list += '}';
    }
    return list;
}

}  // namespace sheaf::sqlite
