// Finds the types that could be collections, with their keys and names.
#pragma once

#include "describe/collection.hpp"

#include <vector>

namespace sheaf::graphql::describe {

/// In the order of their names, which differ. A collection may turn out to have no route.
std::vector<Collection> discover_collections(const Api& api);

}  // namespace sheaf::graphql::describe
