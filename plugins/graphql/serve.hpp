// Answers the operations of one hook call. It runs on the HTTP client's thread alone.
#pragma once

#include "wire/schema_cache.hpp"

#include <vector>

namespace sheaf::graphql {

/// The operations' collections must be mapped.
void serve(Transport::Parts parts, SchemaCache& schema, std::vector<plugin::Operation> ops,
           bool is_bulk);

}  // namespace sheaf::graphql
