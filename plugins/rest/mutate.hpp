// Writes through the routes that take many records, each still with its own true outcome.
#pragma once

#include "resource.hpp"

#include <vector>

namespace sheaf::rest {

/// The route for many writes of this type, or null.
const ListRoute* route_for(const Routes& routes, OpType type) noexcept;

/// Resolves writes of one type, on different keys, for which there is such a route.
/// With `in_order`, no request of theirs starts before the one ahead of it has ended.
Task<> serve_writes(const Resource& resource, std::vector<Operation> ops, bool in_order);

}  // namespace sheaf::rest
