#include "describe/written.hpp"

#include <algorithm>

namespace sheaf::graphql::describe {

bool is_django_mutation(const Api& api, const FieldDefinition& mutation) {
    const auto* errors = api.type_of(mutation.type).field("errors");
    const auto* input = mutation.argument("input");
    return errors != nullptr && errors->type.name() == "ErrorType" && input != nullptr &&
           api.type_of(input->type).input_field("clientMutationId") != nullptr;
}

bool has_same_field(const Api& api, const TypeDefinition& type, const FieldDefinition& field) {
    const auto* own = type.field(field.name);
    return own != nullptr && !own->has_required_argument() &&
           own->type.is_list() == field.type.is_list() &&
           (api.is_leaf(field.type) ? api.is_leaf(own->type)
                                    : own->type.name() == field.type.name());
}

Result flat_result(const Api& api, const Collection& collection, const FieldDefinition& mutation) {
    auto result = own_result(api, mutation);
    const auto* type = result.type;
    // Another type's `id` is never this type's global id.
    if (type == nullptr || type == collection.type || collection.has_global_key) {
        return {};
    }
    const auto has = [&](const FieldDefinition* field) {
        return has_same_field(api, *type, *field);
    };
    const auto has_if_embedded = [&](const FieldDefinition& field) {
        return has(&field) || embedded_selection(api, field).empty();
    };
    // What a query gives is a record of its own, however alike the two are.
    const auto gives_type = [&](const FieldDefinition& query) {
        return query_result(api, query).type == type;
    };
    const bool fits = std::ranges::all_of(leaves_of(api, collection), has) &&
                      std::ranges::all_of(collection.links, has, &Link::field) &&
                      std::ranges::all_of(collection.type->fields, has_if_embedded) &&
                      collection.phrase(type->name) &&
                      std::ranges::none_of(api.queries, gives_type);
    return fits ? result : Result{};
}

}  // namespace sheaf::graphql::describe
