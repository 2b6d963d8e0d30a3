// Looks in a collection's list for items that were sent without a key, and whose reply named none.
#pragma once

#include "context.hpp"
#include "write/verdicts.hpp"

#include <vector>

namespace sheaf::graphql {

/// Sets `is_listed` where the list can tell. The cases are of the context's collection.
Task<> search_list(OperationContext context, std::vector<Case*> cases);

}  // namespace sheaf::graphql
