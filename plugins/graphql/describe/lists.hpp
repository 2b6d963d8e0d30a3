// Turns a query that gives many records into a route for `list` or `list_by`.
#pragma once

#include "describe/route.hpp"

namespace sheaf::graphql::describe {

/// Adds filters, an order and paging to a route that has its field, its result and any parent.
/// `by` is the record's field whose value the parent takes, if it takes one.
void add_list(const Api& api, const Collection& collection, Route route, std::string_view qualifier,
              const FieldDefinition* by, Candidates& candidates);

}  // namespace sheaf::graphql::describe
