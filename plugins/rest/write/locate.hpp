// The reads that writes need first.
#pragma once

#include "read/lookup.hpp"
#include "resource.hpp"

namespace sheaf::rest {

bool is_create(Operation op);

/// A path is written to only once it is known not to lead to another record. This leaves an error
/// in each target that must not be written. Both throw Error.
Task<> locate(const Resource& resource, Lookups& targets);
Task<KeyLookup> locate(const Resource& resource, Operation op);

}  // namespace sheaf::rest
