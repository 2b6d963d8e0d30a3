// Queries with a cursor: the whole list, page by page, in the server's order.
#pragma once

#include "resource.hpp"

namespace sheaf::rest {

/// Resolves `op` with one page. Throws Error.
Task<> serve_page(const Resource& resource, Operation op, const plugin::Query& query);

}  // namespace sheaf::rest
