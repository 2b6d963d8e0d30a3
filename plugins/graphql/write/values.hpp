// What the value of one mutation field says of the writes that it carried. No I/O.
#pragma once

#include "write/claims.hpp"

#include <vector>

namespace sheaf::graphql {

/// A claim for each write. `value` must exist.
std::vector<Claim> read_value(const Mutation& mutation, Json value, const ErrorReader& errors);

}  // namespace sheaf::graphql
