// Chooses the to-one relations whose keys are selected.
#pragma once

#include "describe/collection.hpp"

#include <span>

namespace sheaf::graphql::describe {

/// Gives each collection its links to the others.
void add_links(const Api& api, std::span<Collection> collections);

}  // namespace sheaf::graphql::describe
