// Bulks, whose writes land in order, each by itself.
#pragma once

#include "context.hpp"

#include <vector>

namespace sheaf::graphql {

Task<> serve_bulk(const CallContext& call_context, const std::vector<plugin::Operation>& ops);

}  // namespace sheaf::graphql
