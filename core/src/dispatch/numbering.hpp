// Keys for plain creates in a collection that has a `sequence`.
#pragma once

#include "dispatch/job.hpp"

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace sheaf::detail {

bool needs_numbers(const Routing& routing, std::span<QueuedOp* const> ops);

/// Gives the keyless creates among `ops` their keys, with one counter increment per collection.
/// Then `done` gets, on the loop, what went wrong for each of `ops`. Only for the loop.
void assign_numbers(JobRunner& jobs, const std::shared_ptr<const Routing>& routing,
                    const std::vector<Ref<QueuedOp>>& ops,
                    std::function<void(const std::vector<std::optional<Error>>&)> done);

}  // namespace sheaf::detail
