#include "describe/api.hpp"

#include <algorithm>

namespace sheaf::graphql::describe {
namespace {

/// graphene-django puts `offset` before Relay's arguments, and spells `id__in` as `id_In`.
bool has_django_arguments(const FieldDefinition& field) {
    const auto& all = field.arguments;
    const auto offset = std::ranges::find(all, "offset", &InputValue::name);
    return (all.end() - offset > 2 && offset[1].name == "before" && offset[2].name == "after") ||
           std::ranges::any_of(all, [](const auto& one) { return one.name.ends_with("_In"); });
}

/// strawberry-django's filters have `DISTINCT`, and lookups such as `StrFilterLookup`.
bool has_strawberry_filters(const Schema& schema) {
    return std::ranges::any_of(schema.types, [](const auto& named) {
        return named.first.ends_with("FilterLookup") ||
               named.second.input_field("DISTINCT") != nullptr;
    });
}

}  // namespace

Api::Api(const Schema& source) : schema(source) {
    if (const auto* root = schema.type(schema.query)) {
        queries = root->fields;
    }
    if (const auto* root = schema.type(schema.mutation)) {
        mutations = root->fields;
    }
    product = recognise();
}

const TypeDefinition& Api::type_of(const TypeRef& type) const {
    const auto* found = schema.type(type.name());
    return found != nullptr ? *found : missing_;
}

Product Api::recognise() const {
    const auto has = [this](std::string_view name) { return schema.type(name) != nullptr; };
    const auto is_root_again = [this](const FieldDefinition& field) {
        return field.name == "query" && field.type.name() == schema.query;
    };
    if (has("Cursor") && has("FilterIs")) {
        return Product::pg_graphql;
    }
    if (has("Cursor") && std::ranges::any_of(queries, is_root_again)) {
        return Product::postgraphile;
    }
    if (has("order_by") && schema.query == "query_root") {
        return Product::hasura;
    }
    if (has("string_filter_operators") || has("number_filter_operators")) {
        return Product::directus;
    }
    if (has("PaginationArg") && has("IDFilterInput")) {
        return Product::strapi;
    }
    if (has("InnerOrder") && has("OrderDirection")) {
        return Product::drizzle;
    }
    if (has_strawberry_filters(schema)) {
        return Product::strawberry_django;
    }
    return std::ranges::any_of(queries, has_django_arguments) ? Product::graphene_django
                                                              : Product::unknown;
}

}  // namespace sheaf::graphql::describe
