// Asks a server for its schema, and reads the answer.
#pragma once

#include "schema/schema.hpp"

#include <sheaf/json.hpp>

#include <string_view>

namespace sheaf::graphql {

/// The whole JSON body of the request.
std::string_view introspection_request() noexcept;

/// `schema` is the value of `__schema`. What it lacks is left empty, so a type that a field names
/// may be missing. So is a definition whose name is not a GraphQL name. Takes linear time.
Schema read_introspection(Json schema);

}  // namespace sheaf::graphql
