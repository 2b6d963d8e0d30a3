// Holds a place among a thread's calls for writes that go as jobs, such as those of a bulk.
#pragma once

#include "dispatch/pipeline.hpp"

#include <chrono>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string_view>
#include <vector>

namespace sheaf::detail {

/// The thread's earlier calls on the records that it writes, and on all that are linked to them,
/// come before it. Its later ones wait until it is lifted.
class Fence {
public:
    /// On the caller's thread. `timeout` limits the wait, as it does for a call.
    Fence(Pipeline& pipeline, const WorkGuard& guard, std::span<const Request> writes,
          std::string_view group, std::optional<std::chrono::milliseconds> timeout);
    Fence(const Fence&) = delete;
    Fence& operator=(const Fence&) = delete;
    /// Lifts it.
    ~Fence();

    /// On the loop: waits for the earlier calls. Throws `timeout`.
    [[nodiscard]] Task<void> wait() const;

private:
    Pipeline& pipeline_;
    std::vector<Ref<RoutedOp>> ops_;
    std::set<const CollectionInfo*> collections_;
};

/// On the loop: waits until all have their outcomes.
Task<void> all_ready(const std::vector<Ref<RoutedOp>>& ops);

}  // namespace sheaf::detail
