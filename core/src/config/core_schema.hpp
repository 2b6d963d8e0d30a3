// The keys of a configuration file, in the subset of JSON Schema that plugins use for theirs.
#pragma once

#include <string>

namespace sheaf::detail {

/// config/schema.json is made from this and the plugins' schemas, by scripts/config_schema.py.
std::string core_schema();

}  // namespace sheaf::detail
