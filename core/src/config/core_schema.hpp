// The keys of a configuration file, in the subset of JSON Schema that plugins use for theirs.
#pragma once

#include <string>

namespace sheaf::detail {

std::string core_schema();

}  // namespace sheaf::detail
