// Queries and find_all_by. The server narrows a list as far as the options let it, the plugin reads
// its pages, and the host filters, sorts and cuts the rows, so that no answer depends on how the
// server compares.
#pragma once

#include "calls/context.hpp"

namespace sheaf::graphql {

/// Throws the operation's Error.
Task<> serve_list(OperationContext context);

}  // namespace sheaf::graphql
