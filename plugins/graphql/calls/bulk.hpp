// Bulks, whose writes land in order, each by itself.
#pragma once

#include "calls/context.hpp"

#include <vector>

namespace sheaf::graphql {

/// The call's transport must keep writes in order.
Task<> serve_bulk(const CallContext& call_context, const std::vector<plugin::Operation>& ops);

}  // namespace sheaf::graphql
