// Checks a `fetch` that has given no row so far. Its argument may take other keys than the records
// have, such as raw keys in place of Relay's, and it would then find nothing, with no error.
#pragma once

#include "context.hpp"

#include <string>

namespace sheaf::graphql {

/// Whether the empty reply for keys such as `key` can be believed. If not, later lookups use
/// `find`. Throws `config` if there is no `find` to use.
Task<bool> check_fetch(OperationContext context, std::string key);

}  // namespace sheaf::graphql
