// Turns a mutation that deletes into a route for `remove` or `remove_many`.
#pragma once

#include "describe/intent.hpp"
#include "describe/route.hpp"

namespace sheaf::graphql::describe {

/// Adds nothing if it takes no key. A route is sure only if the key surely restricts the delete.
void add_removes(const Api& api, const Collection& collection, const FieldDefinition& mutation,
                 const Intent& intent, Candidates& candidates);

}  // namespace sheaf::graphql::describe
