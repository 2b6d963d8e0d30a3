// The way from a field's own type to the records that it gives.
#pragma once

#include "describe/api.hpp"

#include <string>
#include <vector>

namespace sheaf::graphql::describe {

struct Result {
    /// What `path` leads to.
    const TypeDefinition* type = nullptr;
    /// The object that has the first name of `path`, such as a connection; null without a path.
    const TypeDefinition* holder = nullptr;
    /// Where the field's type is a union or an interface, the member that the way goes through.
    std::string member;
    Path path;
    bool is_many = false;
};

/// Whether a type has a field that is named as keys are, such as `id`.
bool has_usual_key(const TypeDefinition& type);

/// The field's type, or the one member of it that is no error. Its `type` is null if there are
/// several such members.
Result own_result(const Api& api, const FieldDefinition& field);

/// What a query gives, looking through connections, pages and envelopes such as `{data}`.
Result query_result(const Api& api, const FieldDefinition& field);

/// Where a mutation's payload has values of `record`. Its `type` is null if it has none, or has
/// them in several places.
Result payload_result(const Api& api, const FieldDefinition& field, const TypeDefinition& record);

}  // namespace sheaf::graphql::describe
