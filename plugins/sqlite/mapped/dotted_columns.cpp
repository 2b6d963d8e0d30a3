#include "mapped/dotted_columns.hpp"

#include <sheaf/sdk/changes.hpp>
#include <sheaf/sdk/edit.hpp>

#include <algorithm>
#include <set>
#include <vector>

namespace sheaf::sqlite {
namespace {

std::string with_path(Json object, std::string_view path, std::string_view value) {
    const auto dot = path.find('.');
    if (dot == std::string_view::npos) {
        return plugin::with_member(object, path, value);
    }
    const auto child = object[path.substr(0, dot)];
    return plugin::with_member(object, path.substr(0, dot),
                               with_path(child.type() == Json::Type::object ? child : Json("{}"),
                                         path.substr(dot + 1), value));
}

}  // namespace

// The host applies the changes to a copy that has those columns at their paths.
std::string apply_to_row(const Layout& layout, const plugin::Operation& op,
                         std::string_view stored) {
    const auto has_dot = [](std::string_view name) { return name.find('.') != std::string::npos; };
    if (op.type() == OpType::update ||
        std::ranges::none_of(layout.columns, has_dot, &Column::name)) {
        return std::string(op.apply(stored));
    }
    const auto changes = plugin::read_changes(Json(op.item()));
    std::set<std::string, std::less<>> paths;
    std::set<std::string, std::less<>> roots;
    std::string nested(stored);
    for (const auto& change : changes) {
        if (has_dot(change.path) && layout.find(change.path) != nullptr) {
            nested = with_path(Json(nested), change.path, Json(stored)[change.path].text());
            paths.insert(change.path);
            roots.emplace(change.field());
        }
    }
    for (const auto& change : changes) {
        if (roots.contains(change.field()) && !paths.contains(change.path)) {
            throw Error(ErrorCode::bad_request, layout.lacks(change.path));
        }
    }

    const auto applied = op.apply(nested);
    std::string flat;
    for (auto [name, value] : Json(applied)) {
        const auto field = name.string();
        if (roots.contains(field)) {
            value = Json(stored)[field];
        } else if (paths.contains(field)) {
            value = Json(applied).at_path(field);
        }
        if (value.exists()) {
            flat.append(flat.empty() ? "" : ",")
                .append(name.text())
                .append(":")
                .append(value.text());
        }
    }
    return "{" + flat + "}";
}

}  // namespace sheaf::sqlite
