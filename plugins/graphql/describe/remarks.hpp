// What a user should know of a collection that its options do not show.
#pragma once

#include "describe/route.hpp"

#include <span>
#include <string>
#include <vector>

namespace sheaf::graphql::describe {

/// Comments on the collection's key, its relations and its numbers that travel as text.
std::vector<std::string> remarks_on(const Api& api, const Collection& collection,
                                    std::span<const Choice> choices);

/// Whether a non-null mutation has no route for many beside it, and so takes a request each.
bool has_unbatched_write(std::span<const Choice> choices);

}  // namespace sheaf::graphql::describe
