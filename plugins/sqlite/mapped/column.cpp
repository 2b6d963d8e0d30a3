#include "mapped/column.hpp"

#include "db/names.hpp"

namespace sheaf::sqlite {
namespace {

// https://sqlite.org/datatype3.html#determination_of_column_affinity
Affinity affinity_of(const Column& column, bool is_strict) {
    if (column.declares("INT")) {
        return Affinity::numeric;
    }
    if (column.declares("CHAR") || column.declares("CLOB") || column.declares("TEXT")) {
        return Affinity::text;
    }
    if (column.declares("BLOB") || column.declared.empty() ||
        (is_strict && column.declared == "ANY")) {
        return Affinity::none;
    }
    return column.declares("REAL") || column.declares("FLOA") || column.declares("DOUB")
               ? Affinity::real
               : Affinity::numeric;
}

}  // namespace

Column declare_column(std::string_view name, std::string_view declared, bool is_strict) {
    Column column;
    column.name = name;
    column.sql = identifier(name);
    for (const char c : declared) {
        column.declared += c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    }
    column.affinity = affinity_of(column, is_strict);
    if (column.declares("JSON")) {
        column.type = Column::Type::json;
    } else if (column.declares("BOOL")) {
        column.type = Column::Type::boolean;
    } else if (column.declares("BLOB") && column.affinity == Affinity::none) {
        column.type = Column::Type::blob;
    }
    return column;
}

Column::Type named_type(const Column& column, std::string_view name) {
    using enum Column::Type;
    if (name == "uuid") {
        return column.declares("BLOB") || column.declares("BINARY") ? binary_uuid : uuid;
    }
    if (name == "json") {
        return json;
    }
    return name == "boolean" ? boolean : plain;
}

}  // namespace sheaf::sqlite
