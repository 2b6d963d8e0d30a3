// Updates, upserts and removes through a route for many records. A server that ignores such a
// route's filter changes every record, so a GET first shows what the filter selects.
#pragma once

#include "lists.hpp"
#include "read/lookup.hpp"
#include "resource.hpp"

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

class ChangeRoute {
public:
    /// The collection must have a route for `type`.
    ChangeRoute(const Resource& resource, OpType type);

    /// Its name in the options.
    [[nodiscard]] std::string_view option() const noexcept;
    /// Whether each entry is an item. If not, the entries are keys, and share one body.
    [[nodiscard]] bool lists_items() const noexcept;
    /// Whether a filter in the URL decides which records it can reach.
    [[nodiscard]] bool has_filter() const noexcept { return filter_.has_value(); }

    /// GET requests for what that filter selects, given these keys.
    [[nodiscard]] PackedLists previews(std::span<const FilterValue> keys) const;
    /// For keys that fit in one preview: the rows of those that it finds. Nothing if the route
    /// cannot be read. Throws `config` if the filter lets other records through.
    Task<std::optional<std::vector<Row>>> preview(std::vector<FilterValue> keys) const;

    /// The writes for operations that fit in one preview. `bodies` has the fields of each.
    [[nodiscard]] PackedLists requests(const Ops& ops, std::span<const std::string> bodies,
                                       std::size_t max_count) const;
    /// Throws `config` if the route has already reached a record that it should not have.
    void require_harmless() const;

private:
    Task<std::optional<Page>> read(std::vector<FilterValue> keys) const;

    const Resource& resource_;
    OpType type_;
    const ListRoute& route_;
    std::optional<ListRoute> filter_;
};

/// The route for many writes of this type, or null.
const ListRoute* route_for(const Routes& routes, OpType type) noexcept;

/// The key of an operation as a filter or a path takes it.
FilterValue key_of(const Resource& resource, Operation op);

}  // namespace sheaf::rest
