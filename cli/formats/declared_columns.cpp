#include "formats/declared_columns.hpp"

#include <utility>

namespace sheaf::cli {
namespace {

DeclaredColumn::Type declared_type(Json name) {
    using enum DeclaredColumn::Type;
    for (const auto& [text, type] :
         {std::pair{"string", string}, {"number", number}, {"boolean", boolean}, {"json", json}}) {
        if (name.is_string(text)) {
            return type;
        }
    }
    return any;
}

}  // namespace

std::vector<DeclaredColumn> read_declared_columns(Json answer) {
    std::vector<DeclaredColumn> columns;
    for (const auto& element : answer["columns"]) {
        const auto column = element.value;
        columns.push_back({.name = column["name"].string(),
                           .type = declared_type(column["type"]),
                           .nullable = column["nullable"].text() != "false",
                           .parent = column["parent"].exists() ? column["parent"].string() : ""});
    }
    return columns;
}

}  // namespace sheaf::cli
