// Reads only the start of a list for a query with a limit, where the server's order allows that.
#pragma once

#include "read/narrowing.hpp"
#include "resource.hpp"

#include <vector>

namespace sheaf::rest {

/// Rows among which are all that the query gives. The narrowing must have an order. Throws Error.
Task<std::vector<Row>> read_top(const Resource& resource, const plugin::Query& query,
                                const Narrowing& narrowing);

}  // namespace sheaf::rest
