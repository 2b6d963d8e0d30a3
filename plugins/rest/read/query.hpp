// Queries. The server narrows the candidates. The host then filters, sorts and pages them, so an
// answer stays exact where the server ignores a filter or compares loosely.
#pragma once

#include "resource.hpp"

namespace sheaf::rest {

/// The hook fetch_many.
Task<> serve_query(const Resource& resource, Operation op);
/// The hook batch_fetch_by.
Task<> serve_finds_by(const Resource& resource, const plugin::Call& call);

}  // namespace sheaf::rest
