// A bulk's writes as plain record operations, for a plugin without `execute_bulk`.
#pragma once

#include "bulk/async_operation.hpp"

#include <sheaf/bulk_options.hpp>

#include <vector>

namespace sheaf::detail {

/// Other changes than setting top-level fields would need a read and then a write, and so could
/// undo what someone else wrote in between.
bool has_plain_form(const Request& write);

/// Gives outcomes as `execute_bulk` would. Neighbours of one type and collection leave together,
/// and the next ones wait for them.
Task<std::vector<Outcome>> write_plainly(const AsyncOperation& operation, const Routing& routing,
                                         const std::vector<Request>& writes,
                                         const BulkOptions& options);

}  // namespace sheaf::detail
