// Describes the tables of a file that are not Sheaf's own.
#pragma once

#include "db/connection.hpp"

#include <sheaf/sdk/description.hpp>

#include <set>
#include <string>

namespace sheaf::sqlite {

/// Maps each table that has a key, and says why the others and the views are not mapped. A
/// collection has the name of its table, unless the user's options give another or it is `taken`.
void describe_user_tables(Connection& connection, const plugin::DescribeRequest& request,
                          const std::set<std::string>& taken, plugin::Description& description);

}  // namespace sheaf::sqlite
