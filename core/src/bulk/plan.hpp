// Where a bulk's writes go, and whether it can be done at all.
#pragma once

#include "bulk/draft.hpp"

#include <sheaf/bulk_options.hpp>

#include <algorithm>
#include <memory>
#include <vector>

namespace sheaf::detail {

/// Collections that share a hook call.
struct BulkSegment {
    [[nodiscard]] bool has(const Request& write) const noexcept {
        return std::ranges::find(collections, write.collection) != collections.end();
    }

    /// Empty for writes that go as plain record operations.
    Route hooks;
    std::vector<const CollectionInfo*> collections;
};

struct Plan {
    std::shared_ptr<const Routing> routing;
    /// The `reserve` calls, and the `execute_bulk` calls: at most one, if the bulk is atomic.
    std::vector<BulkSegment> counters;
    std::vector<BulkSegment> writes;
};

/// Throws if the bulk is refused.
Plan plan_bulk(const BulkDraft& draft, const BulkOptions& options);

/// Keeps an atomic bulk from falling through to another plugin, and gives its own. Without writes
/// that is `preferred`, or else the first plugin that serves bulks. Throws `unsupported`.
Instance& pin_to_plugin(Plan& plan, const Instance* preferred = nullptr);

}  // namespace sheaf::detail
