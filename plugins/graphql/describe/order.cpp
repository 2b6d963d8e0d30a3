#include "describe/order.hpp"

#include <algorithm>
#include <array>

namespace sheaf::graphql::describe {
namespace {

/// Folded, with the surer names first.
constexpr std::array order_names{"orderby ordering", "sort sortby order sorting orders sorts"};

struct Direction {
    bool ascending = true;
    /// Without nulls the plain direction is better, since it is the order of the usual index.
    bool has_nulls = true;
};

struct OrderValue {
    Setting value;
    /// It puts nulls where Sheaf does: first when ascending, and last when descending.
    bool places_nulls = false;
};

/// The enum value that is `prefix` and then a direction.
std::optional<OrderValue> enum_direction(const TypeDefinition& type, const std::string& prefix,
                                         Direction way) {
    std::optional<OrderValue> plain;
    std::optional<OrderValue> exact;
    for (const auto& value : type.enum_values) {
        const auto text = folded(value);
        if (!text.starts_with(prefix)) {
            continue;
        }
        const auto rest = text.substr(prefix.size());
        if (rest == (way.ascending ? "ascnullsfirst" : "descnullslast")) {
            exact = OrderValue{value, true};
        }
        if (is_among(rest, way.ascending ? "asc ascending" : "desc descending")) {
            plain = OrderValue{value};
        }
    }
    return exact && (way.has_nulls || !plain) ? exact : plain;
}

/// As in `{votes: desc}`, or Prisma's `{votes: {sort: desc, nulls: last}}`.
std::optional<OrderValue> order_under_field(const Api& api, const InputValue& input,
                                            Direction way) {
    const auto& type = api.type_of(input.type);
    const auto* sort = type.input_field("sort");
    auto found = enum_direction(sort != nullptr ? api.type_of(sort->type) : type, {}, way);
    if (found && sort != nullptr) {
        found->value = Setting::map({{"sort", found->value}});
        const std::string place = way.ascending ? "first" : "last";
        if (const auto* nulls = type.input_field("nulls");
            way.has_nulls && nulls != nullptr &&
            std::ranges::count(api.type_of(nulls->type).enum_values, place) > 0) {
            found->value["nulls"] = place;
            found->places_nulls = true;
        }
    }
    if (found) {
        found->value = Setting::map({{input.name, found->value}});
    }
    return found;
}

/// As in `{field: VOTES, direction: DESC}`.
std::optional<OrderValue> order_as_pair(const Api& api, const TypeDefinition& type,
                                        const FieldDefinition& field, Direction way) {
    OrderValue pair;
    bool has_field = false;
    bool has_direction = false;
    for (const auto& input : type.input_fields) {
        const auto& choices = api.type_of(input.type);
        const auto named = std::ranges::find(choices.enum_values, folded(field.name), folded);
        const auto direction = enum_direction(choices, {}, way);
        if (named != choices.enum_values.end() && !has_field) {
            pair.value[input.name] = *named;
            has_field = true;
        } else if (direction && !has_direction) {
            pair.value[input.name] = direction->value;
            pair.places_nulls = direction->places_nulls;
            has_direction = true;
        } else if (input.is_required()) {
            return std::nullopt;
        }
    }
    return has_field && has_direction ? std::optional(pair) : std::nullopt;
}

/// drizzle's `{votes: {direction: desc, priority: 1}}`, where the highest priority sorts first.
/// The key breaks ties, so that pages do not overlap.
std::optional<OrderValue> order_by_priority(const Api& api, const Collection& collection,
                                            const TypeDefinition& type,
                                            const FieldDefinition& field, Direction way) {
    if (type.input_field(field.name) == nullptr || api.product != Product::drizzle) {
        return std::nullopt;
    }
    OrderValue order;
    order.value[field.name] =
        Setting::map({{"direction", way.ascending ? "asc" : "desc"}, {"priority", 1}});
    if (&field != collection.key && type.input_field(collection.key->name) != nullptr) {
        order.value[collection.key->name] = Setting::map({{"direction", "asc"}, {"priority", 0}});
    }
    return order;
}

/// The schema does not show how a string spells an order, so this goes by the product.
std::optional<OrderValue> order_as_text(const Api& api, const FieldDefinition& field,
                                        Direction way) {
    switch (api.product) {
        case Product::directus:
        case Product::graphene_django: return OrderValue{(way.ascending ? "" : "-") + field.name};
        case Product::strapi: return OrderValue{field.name + (way.ascending ? ":asc" : ":desc")};
        default: return std::nullopt;
    }
}

std::optional<OrderValue> order_value(const Api& api, const Collection& collection,
                                      const InputValue& argument, const FieldDefinition& field,
                                      Direction way) {
    const auto& type = api.type_of(argument.type);
    if (argument.type.name() == "String") {
        return order_as_text(api, field, way);
    }
    if (type.kind == TypeDefinition::Kind::enumeration) {
        return enum_direction(type, folded(field.name), way);
    }
    if (auto order = order_by_priority(api, collection, type, field, way)) {
        return order;
    }
    if (const auto* input = type.input_field(field.name)) {
        return order_under_field(api, *input, way);
    }
    return order_as_pair(api, type, field, way);
}

std::optional<Slot> find_order(std::span<const Scope> scopes) {
    for (const auto* names : order_names) {
        for (const auto& scope : scopes) {
            for (const auto& input : scope.inputs) {
                if (!scope.is_filter && is_among(folded(input.name), names)) {
                    return scope.slot(input);
                }
            }
        }
    }
    return std::nullopt;
}

}  // namespace

bool is_order_name(std::string_view name) {
    return std::ranges::any_of(order_names,
                               [&](const char* names) { return is_among(folded(name), names); });
}

void add_order(const Api& api, const Collection& collection, std::span<const Scope> scopes,
               bool by_offset, Route& route) {
    const auto slot = find_order(scopes);
    if (!slot || route.arguments.reaches(slot->path)) {
        return;
    }
    const auto& argument = *slot->input;
    const bool is_guess =
        argument.type.name() == "String" && api.product == Product::graphene_django;
    const auto by_key =
        is_guess ? std::nullopt
                 : order_value(api, collection, argument, *collection.key, {true, false});
    const bool ends_with_key = by_key && (by_offset || argument.is_required());
    // Without a query's order there must still be a value, and only a list has room for both.
    if (!argument.type.is_list() && argument.is_required()) {
        if (by_key) {
            route.arguments.put(slot->path, by_key->value);
        }
        return;
    }

    Setting order;
    for (const auto* field : leaves_of(api, collection)) {
        const bool has_nulls = !field->type.is_non_null();
        const auto up = order_value(api, collection, argument, *field, {true, has_nulls});
        const auto down = order_value(api, collection, argument, *field, {false, has_nulls});
        if (!is_sortable(api, field->type) || !up || !down) {
            continue;
        }
        auto& ascending = order[field->name].set("ascending", up->value);
        if (!up->places_nulls && has_nulls && api.product == Product::unknown) {
            ascending.suggest("Exact only if nulls come first in one of the two directions.");
        }
        order[field->name]["descending"] = down->value;
        route.compared.push_back(field);
    }
    if (argument.type.is_list() && (ends_with_key || !order.empty())) {
        auto values = order.empty() ? Setting::list() : Setting::list({"$order"});
        if (ends_with_key) {
            values.push_back(by_key->value);
        }
        route.arguments.put(slot->path, values);
    } else if (ends_with_key || !order.empty()) {
        route.arguments.put(slot->path, order.empty() ? by_key->value : "$order");
    }
    if (!order.empty()) {
        if (is_guess) {
            order.comment("The schema does not say which fields " + argument.name +
                          " takes. Remove those that the server refuses.");
        }
        route.add_option("order", order);
    }
}

}  // namespace sheaf::graphql::describe
