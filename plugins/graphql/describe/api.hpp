// A schema, with what it shows of the product that made it.
#pragma once

#include "schema/schema.hpp"

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace sheaf::graphql::describe {

using Path = std::vector<std::string>;

/// Products whose conventions say something that their types do not. All are backed by SQL.
enum class Product : std::uint8_t {
    unknown,
    directus,
    drizzle,
    graphene_django,
    hasura,
    pg_graphql,
    postgraphile,
    strapi,
    strawberry_django
};

class Api {
public:
    explicit Api(const Schema& source);

    /// A scalar without a name if the schema lacks the type.
    [[nodiscard]] const TypeDefinition& type_of(const TypeRef& type) const;
    [[nodiscard]] bool is_leaf(const TypeRef& type) const { return type_of(type).is_leaf(); }

    const Schema& schema;
    std::span<const FieldDefinition> queries;
    std::span<const FieldDefinition> mutations;
    Product product = Product::unknown;

private:
    [[nodiscard]] Product recognise() const;

    TypeDefinition missing_;
};

}  // namespace sheaf::graphql::describe
