// Bulks. REST has no transactions, so only those that are not atomic.
#pragma once

#include "resource.hpp"

namespace sheaf::rest {

/// The hook execute_bulk. It writes in the order given, and carries on after a failure.
Task<> serve_bulk(const Resource& first, const plugin::Call& call);

}  // namespace sheaf::rest
