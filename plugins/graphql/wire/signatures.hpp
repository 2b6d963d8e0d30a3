// Completes a route's signature from the server's schema. No I/O.
#pragma once

#include "mapping/mapping.hpp"
#include "schema/schema.hpp"

namespace sheaf::graphql {

/// `route` is one of `mapping`. Throws `config` if the schema does not have it.
Signature signature_in(const Schema& schema, const Mapping& mapping, const Route& route);

}  // namespace sheaf::graphql
