// The collection of durable effects in one plugin's backend.
#pragma once

#include "bulk/async_operation.hpp"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::detail {

/// Its calls go straight to the plugin: past lifecycle hooks, which could hide or change records,
/// and past the cache, which does not see other processes. It holds its Routing.
class Outbox {
public:
    /// Nothing unless the plugin serves both bulks and queries.
    static std::optional<Outbox> of(Catalog& catalog, std::shared_ptr<const Routing> routing,
                                    const Instance& plugin);
    static std::vector<Outbox> all(const Pipeline& pipeline);

    [[nodiscard]] const CollectionInfo& collection() const noexcept { return *collection_; }
    [[nodiscard]] const std::shared_ptr<const Routing>& routing() const noexcept {
        return routing_;
    }

    /// The next records in key order, or none at the end. It moves `cursor`, which starts empty.
    Task<std::vector<Item>> read_page(const AsyncOperation& operation, std::string& cursor) const;
    /// Applies all of them or none. Gives how many were not skipped, or throws.
    Task<std::size_t> write(const AsyncOperation& operation, std::vector<Request> writes) const;

    /// What the plugin sees as the group of these calls.
    std::string group{default_group};

private:
    Outbox() = default;

    std::shared_ptr<const Routing> routing_;
    const CollectionInfo* collection_ = nullptr;
    const BoundHook* writer_ = nullptr;
    Route readers_;
};

}  // namespace sheaf::detail
