// Queries and find_all_by. The server narrows and sorts a list as far as the options let it, and
// the host applies the whole query to the rows, so that no answer depends on how the server
// compares.
#pragma once

#include "context.hpp"

#include <vector>

namespace sheaf::graphql {

/// Answers each operation, or fails it.
Task<> serve_queries(std::vector<OperationContext> contexts);

}  // namespace sheaf::graphql
