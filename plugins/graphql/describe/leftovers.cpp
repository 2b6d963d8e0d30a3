#include "describe/leftovers.hpp"

#include <algorithm>

namespace sheaf::graphql::describe {

void Leftovers::use(const Route& route) {
    used_.insert(route.parent ? route.parent->field : route.field);
}

void Leftovers::consider(const Candidates& candidates) {
    reasons_.insert(candidates.unfit.begin(), candidates.unfit.end());
    const auto note = [this](const auto& by_name) {
        for (const auto& [name, routes] : by_name) {
            const auto best = choose_route(routes, false);
            for (const auto& route : routes) {
                reasons_[route.field] = route.field != best.field
                                            ? "other fields serve the same routes"
                                            : "the schema does not show that they fit a route";
            }
        }
    };
    note(candidates.routes);
    note(candidates.list_by);
}

std::string_view Leftovers::reason_for_query(const Api& api, const FieldDefinition& field) const {
    const auto result = query_result(api, field);
    if (result.type == nullptr || result.type->is_abstract()) {
        return "they give values of several types";
    }
    if (!mapped_.contains(result.type) && !has_usual_key(*result.type)) {
        return "they give no records with a key of one field";
    }
    return result.is_many ? "they may list only some of the records"
                          : "they do not find a record by its key";
}

std::vector<std::string> Leftovers::notes(const Api& api) const {
    std::map<std::string_view, std::vector<std::string>> groups;
    const auto add = [&](const FieldDefinition& field, std::string_view otherwise) {
        if (!used_.contains(&field) && field.type.name() != api.schema.query) {
            const auto known = reasons_.find(&field);
            groups[known != reasons_.end() ? known->second : otherwise].push_back(field.name);
        }
    };
    for (const auto& field : api.queries) {
        add(field, reason_for_query(api, field));
    }
    for (const auto& field : api.mutations) {
        add(field, "they are no plain create, update or delete of a collection's records");
    }
    constexpr std::size_t max_names = 30;
    std::vector<std::string> notes;
    for (const auto& [reason, names] : groups) {
        const auto shown = std::min(names.size(), max_names);
        const auto rest = names.size() - shown;
        notes.push_back("Fields that are not mapped, because " + std::string(reason) + ": " +
                        joined(std::span(names).first(shown), ", ") +
                        (rest > 0 ? ", and " + std::to_string(rest) + " more." : "."));
    }
    return notes;
}

}  // namespace sheaf::graphql::describe
