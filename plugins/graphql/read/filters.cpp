#include "read/filters.hpp"

#include <items/items.hpp>

#include <algorithm>
#include <array>

namespace sheaf::graphql {
namespace {

using Compare = plugin::Condition::Compare;

/// The filter's value for a condition, unless the server cannot be given one.
std::optional<std::string> filter_value(const Mapping& mapping,
                                        const plugin::Condition& condition) {
    if (condition.compare != Compare::in) {
        return mapping.filter_json(condition.field, condition.value);
    }
    std::string list = "[";
    for (const auto& element : condition.value) {
        const auto value = mapping.filter_json(condition.field, element.value);
        if (!value) {
            return std::nullopt;
        }
        append_part(list, "", *value);
    }
    return list + ']';
}

/// False if the route has no place for it.
bool bind_condition(ListCall& call, const Mapping& mapping, const plugin::Condition& condition) {
    constexpr std::array names{"eq.", "ne.", "lt.", "lte.", "gt.", "gte.", "in."};
    auto name = names.at(static_cast<std::size_t>(condition.compare)) + condition.field;
    auto value = filter_value(mapping, condition);
    if (value && !call.route->uses(name) && condition.compare == Compare::eq) {
        name = "in." + condition.field;
        value = '[' + *value + ']';
    }
    if (!value || !call.route->uses(name)) {
        return false;
    }
    call.bindings.emplace(std::move(name), std::move(*value));
    return true;
}

/// Filters often trim their values, and would then leave out the very rows that match.
bool may_be_trimmed(const plugin::Condition& condition) {
    return std::ranges::any_of(condition.values(), [](Json value) {
        return value.type() == Json::Type::string && common::has_padding(value.string());
    });
}

}  // namespace

ListCall choose_list(const Mapping& mapping, const plugin::Query& query) {
    ListCall call;
    for (const auto& condition : query.where) {
        const auto found = mapping.list_by.find(condition.field);
        if (found != mapping.list_by.end() && condition.is_equality() && !call.is_by_field) {
            call.route = &found->second;
            call.is_by_field = bind_condition(call, mapping, condition);
        }
    }
    if (!call.is_by_field) {
        call.route = mapping.list ? &*mapping.list : nullptr;
    }
    for (const auto& condition : query.where) {
        if (call.route != nullptr && !may_be_trimmed(condition)) {
            bind_condition(call, mapping, condition);
        }
    }
    return call;
}

}  // namespace sheaf::graphql
