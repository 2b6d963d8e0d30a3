// Reads the candidates for a query. Filters and orders that the server refuses, or that miss
// records which exist, are left out, so an answer stays exact whatever the server makes of them.
#pragma once

#include "read/narrowing.hpp"
#include "resource.hpp"

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::rest {

/// Reads what a narrowing lists, or enough of it. It may add filters of its own.
using Reader = std::function<Task<std::vector<Row>>(Narrowing&)>;

/// Runs `reader` until it has had only filters that can be trusted. Throws Error.
Task<std::vector<Row>> read_narrowed(const Resource& resource, Narrowing narrowing, Reader reader);

/// Every row of every list of the narrowing.
Task<std::vector<Row>> read_all(const Resource& resource, const Narrowing& narrowing);

/// Whether the filter finds records that exist.
Task<bool> can_trust(const Resource& resource, Filter filter);

/// The order in which to ask for a list so that its pages stay apart; none if there is no way.
std::vector<SortField> sort_fields(const Resource& resource, const std::string& params,
                                   std::vector<plugin::Ordering> order);

/// Some record that meets the conditions, from the first few pages of the list. It needs no
/// options, and throws Error if those pages neither have one nor end the list.
Task<std::optional<std::string>> search(const Resource& resource,
                                        std::vector<plugin::Condition> conditions,
                                        std::string params = "");
Task<std::optional<std::string>> search_key(const Resource& resource, std::string key,
                                            std::string params);

}  // namespace sheaf::rest
