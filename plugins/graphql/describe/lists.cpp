#include "describe/lists.hpp"

#include "describe/order.hpp"
#include "describe/paging.hpp"

#include <algorithm>
#include <array>

namespace sheaf::graphql::describe {
namespace {

std::string condition_placeholder(Comparison comparison, const FieldDefinition& field) {
    constexpr std::array names{"$eq.", "$in.", "$lt.", "$lte.", "$gt.", "$gte."};
    return names.at(static_cast<std::size_t>(comparison)) + field.name;
}

/// The fields that a filter can name, with references to other records first.
std::vector<const FieldDefinition*> comparable_fields(const Api& api,
                                                      const Collection& collection) {
    auto fields = leaves_of(api, collection);
    std::erase_if(fields, [&](const FieldDefinition* field) {
        return field != collection.key && filter_type(api, field->type).empty();
    });
    std::stable_partition(fields.begin() + 1, fields.end(),
                          [](const FieldDefinition* field) { return has_word(field->name, "id"); });
    return fields;
}

/// Gives the field of the record that the list cannot do without, as in `todosByOwner(owner:)`.
const FieldDefinition* add_required_condition(const Api& api, const Collection& collection,
                                              std::span<const Scope> scopes,
                                              std::string_view qualifier, Route& route) {
    for (const auto* field : comparable_fields(api, collection)) {
        const auto own = folded(field->name);
        const bool is_named = same_noun(own, qualifier) || own == std::string(qualifier) + "id";
        if (field == collection.key || (!qualifier.empty() && !is_named)) {
            continue;
        }
        // `owner: ID!` takes what records have as `ownerId`.
        auto relation = *field;
        relation.name = own.ends_with("id") ? own.substr(0, own.size() - 2) : own;
        for (const auto comparison : {Comparison::in, Comparison::eq}) {
            for (const auto& scope : scopes) {
                auto slot = find_condition(api, collection, scope, *field, comparison);
                if (!slot && is_named) {
                    slot = find_condition(api, collection, scope, relation, comparison);
                }
                if (slot && (is_named || slot->input->is_required())) {
                    route.arguments.put(slot->path, condition_placeholder(comparison, *field));
                    route.compared.push_back(field);
                    route.rank -= comparison == Comparison::in ? 1 : 0;
                    return field;
                }
            }
        }
    }
    return nullptr;
}

/// Gives whether the list can be narrowed by this field.
bool add_conditions(const Api& api, const Collection& collection, std::span<const Scope> scopes,
                    const FieldDefinition& field, Route& route) {
    using enum Comparison;
    const auto type = filter_type(api, field.type);
    const bool is_number = is_sortable(api, field.type) && type != "boolean";
    bool added = false;
    for (const auto comparison : {eq, in, lt, lte, gt, gte}) {
        if ((comparison > in && !is_number) || (comparison == in && type == "boolean")) {
            continue;
        }
        for (const auto& scope : scopes) {
            const auto slot = find_condition(api, collection, scope, field, comparison);
            // A query without conditions would leave a required object out.
            if (!slot || slot->input->is_required() || route.arguments.reaches(slot->path) ||
                (scope.is_required && scope.is_filter) ||
                (!scope.is_filter && is_paging_name(slot->input->name))) {
                continue;
            }

            route.arguments.put(slot->path, condition_placeholder(comparison, field));
            added = true;
            break;
        }
    }
    return added;
}

void add_filters(const Api& api, const Collection& collection, std::span<const Scope> scopes,
                 Route& route) {
    // Sheaf applies every condition itself, so one that is left out here only costs time.
    constexpr std::size_t max_fields = 12;
    for (const auto* field : comparable_fields(api, collection)) {
        if (route.compared.size() == max_fields) {
            route.comment = "Filters by further fields are left out, to keep this short.";
            return;
        }
        if (field == collection.key && collection.filters_by_raw_key) {
            continue;
        }
        if (add_conditions(api, collection, scopes, *field, route)) {
            route.compared.push_back(field);
        }
    }
}

/// `status: Status = OPEN` hides records from a query that says nothing of their status.
void check_defaults(const Collection& collection, std::span<const Scope> scopes, Route& route) {
    for (const auto& scope : scopes) {
        for (const auto& input : scope.inputs) {
            const auto is_meant = [&](const FieldDefinition& field) {
                return same_noun(folded(field.name), folded(input.name));
            };
            if (input.has_default && !input.defaults_to_null && !is_paging_name(input.name) &&
                !has_word(input.name, "order sort locale") &&
                std::ranges::any_of(collection.type->fields, is_meant)) {
                route.doubt("It has a default for " + input.name +
                            ", so it may not list every record.");
            }
        }
    }
}

void note_unused(std::span<const Scope> scopes, Route& route) {
    std::vector<std::string> names;
    for (const auto& scope : scopes) {
        for (const auto& input : scope.inputs) {
            if (!scope.is_filter && (is_filter_name(input.name) || is_order_name(input.name)) &&
                !route.arguments.reaches(scope.slot(input).path)) {
                names.push_back(input.name);
            }
        }
    }
    if (!names.empty()) {
        route.comment += route.comment.empty() ? "" : " ";
        route.comment += "Not used: " + joined(names, ", ") + ". Sheaf does that work on the rows.";
    }
}

void add_paging(const Paging& paging, Route& route) {
    if (paging.size) {
        route.arguments.put(paging.size->path, "$limit");
    }
    if (paging.cursor) {
        route.arguments.put(paging.cursor->path, "$cursor");
    } else if (paging.offset) {
        route.arguments.put(paging.offset->path, "$offset");
        route.rank += 2;
    } else {
        route.add_option("whole", true);
        route.rank += 4;
    }
}

}  // namespace

void add_list(const Api& api, const Collection& collection, Route route, std::string_view qualifier,
              const FieldDefinition* by, Candidates& candidates) {
    const auto scopes = scopes_of(api, collection, route.field->arguments);
    const auto paging = find_paging(api, scopes, route.result);
    if (!paging.cursor && !paging.offset && !paging.is_whole) {
        candidates.unfit.emplace_back(
            route.field, paging.has_token
                             ? "paging by a token such as nextToken is not supported"
                             : "their pages have neither a Relay cursor nor an offset");
        return;
    }
    if (by == nullptr) {
        by = add_required_condition(api, collection, scopes, qualifier, route);
    }
    if (by == nullptr && !qualifier.empty()) {
        return;
    }
    check_defaults(collection, scopes, route);
    add_filters(api, collection, scopes, route);
    add_order(api, collection, scopes, paging.offset.has_value(), route);
    note_unused(scopes, route);
    add_paging(paging, route);
    if (!route.arguments.complete(api, route.field->arguments).empty()) {
        route.rank += 8;
    }
    (by != nullptr ? candidates.list_by[by->name] : candidates.routes["list"])
        .push_back(std::move(route));
}

}  // namespace sheaf::graphql::describe
