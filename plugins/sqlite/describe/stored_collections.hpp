// Describes the collections that Sheaf itself keeps in a file.
#pragma once

#include "db/connection.hpp"

#include <sheaf/sdk/description.hpp>

#include <set>
#include <string>

namespace sheaf::sqlite {

/// Adds each with its kind and its key field. Gives their names, and those that Sheaf reserves.
std::set<std::string> describe_stored_collections(Connection& connection, const plugin::Host& host,
                                                  plugin::Description& description);

}  // namespace sheaf::sqlite
