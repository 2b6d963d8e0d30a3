// Mutations whose result has a record's fields under another type.
#pragma once

#include "describe/collection.hpp"
#include "describe/result.hpp"

namespace sheaf::graphql::describe {

/// Whether graphene-django made this mutation from a form or a serializer.
bool is_django_mutation(const Api& api, const FieldDefinition& mutation);

/// Whether `type` has a field on which the selection of the record's `field` is valid too.
bool has_same_field(const Api& api, const TypeDefinition& type, const FieldDefinition& field);

/// The mutation's own result if it is not of the record's type, but has all that the collection
/// selects, as drizzle's `BooksItem` does. Its `type` is null otherwise.
Result flat_result(const Api& api, const Collection& collection, const FieldDefinition& mutation);

}  // namespace sheaf::graphql::describe
