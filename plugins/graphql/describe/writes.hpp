// Finds the mutations that serve a collection.
#pragma once

#include "describe/route.hpp"

namespace sheaf::graphql::describe {

/// Adds the candidates for `create`, `update`, `upsert`, `remove` and their twins for many.
/// `can_find` says whether a record can be read back after a mutation that does not return it.
void add_writes(const Api& api, const Collection& collection, bool can_find,
                Candidates& candidates);

}  // namespace sheaf::graphql::describe
