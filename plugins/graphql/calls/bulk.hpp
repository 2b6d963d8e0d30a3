// Bulks, whose writes land in order, each by itself.
#pragma once

#include "calls/errand.hpp"

#include <vector>

namespace sheaf::graphql {

/// The trip's courier must keep writes in order.
Task<> serve_bulk(const Trip& trip, const std::vector<plugin::Operation>& ops);

}  // namespace sheaf::graphql
