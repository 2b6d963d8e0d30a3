#include "options/dialects.hpp"

#include <items/items.hpp>

#include <sheaf/sdk/edit.hpp>

#include <algorithm>
#include <array>

namespace sheaf::rest {
namespace {

constexpr std::array built_in{
#include "dialects.inc"
};

bool is_way_of_paging(std::string_view name) {
    constexpr std::array ways{"whole", "offset_param", "page_param", "next", "link_header"};
    return std::ranges::find(ways, name) != ways.end();
}

/// Maps merge member by member, and the preset's members come first.
std::string overlay(Json preset, Json own) {
    if (preset.type() != Json::Type::object) {
        return std::string(own.text());
    }
    if (own.type() != Json::Type::object) {
        return std::string(own.text() == "false" ? own.text() : preset.text());
    }
    // The ways of paging exclude each other, so the user's takes the place of the preset's.
    bool pages = false;
    for (const auto& member : own) {
        pages = pages || is_way_of_paging(member.name.string());
    }
    common::ObjectWriter merged;
    for (const auto& [name, value] : preset) {
        if (!own[name.string()].exists() && !(pages && is_way_of_paging(name.string()))) {
            merged.add(name.string(), value.text());
        }
    }
    for (const auto& [name, value] : own) {
        merged.add(name.string(), overlay(preset[name.string()], value));
    }
    return merged.text();
}

}  // namespace

std::span<const Dialect> dialects() noexcept {
    return built_in;
}

const Dialect* dialect_of(Json options) {
    const auto named = [&](const Dialect& one) { return options["dialect"].is_string(one.name); };
    const auto* found = std::ranges::find_if(built_in, named);
    return found != built_in.end() ? found : nullptr;
}

std::string with_dialect(Json options) {
    const auto* dialect = dialect_of(options);
    if (dialect == nullptr) {
        return std::string(options.text());
    }
    const Json preset(dialect->preset);
    common::ObjectWriter collections;
    for (const auto& collection : options["collections"]) {
        common::ObjectWriter own;
        for (const auto& [name, value] : collection.value) {
            own.add(name.string(), overlay(preset["defaults"][name.string()], value));
        }
        collections.add(collection.name.string(), own.text());
    }
    const auto merged = overlay(preset, options);
    return plugin::with_member(Json(merged), "collections", collections.text());
}

std::string as_yaml(Json object, const std::string& indent) {
    std::string lines;
    for (const auto& [name, value] : object) {
        lines += "\n" + indent + name.string() + ":";
        if (value.type() == Json::Type::object && value.begin() != Json::end()) {
            lines += as_yaml(value, indent + "  ");
        } else {
            lines.append(" ").append(value.text());
        }
    }
    return lines;
}

}  // namespace sheaf::rest
