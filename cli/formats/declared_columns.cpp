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

std::vector<Link> declared_links(Json references) {
    std::vector<Link> links;
    for (const auto& reference : references) {
        Link link;
        for (const auto& [column, target] : reference.value) {
            link.columns.push_back(column.string());
            link.targets.push_back(target.string());
        }
        if (!link.columns.empty()) {
            links.push_back(std::move(link));
        }
    }
    return links;
}

}  // namespace

std::vector<DeclaredColumn> read_declared_columns(Json answer) {
    std::vector<DeclaredColumn> columns;
    for (const auto& element : answer["columns"]) {
        const auto column = element.value;
        columns.push_back({.name = column["name"].string(),
                           .type = declared_type(column["type"]),
                           .nullable = column["nullable"].text() != "false",
                           .links = declared_links(column["references"]),
                           .generated = column["generated"].text() == "true"});
    }
    return columns;
}

}  // namespace sheaf::cli
