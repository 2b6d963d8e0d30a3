// Chooses a query's list, and the conditions that the server is given. No I/O.
#pragma once

#include "mapping/mapping.hpp"

#include <sheaf/sdk/query.hpp>

namespace sheaf::graphql {

struct ListCall {
    /// Null if the collection has no list for the query.
    const Route* route = nullptr;
    Bindings bindings;
    /// Whether the route is for one field's value, whose owner may be missing.
    bool is_by_field = false;
};

/// The list has every row that the query selects, and may have more.
ListCall choose_list(const Mapping& mapping, const plugin::Query& query);

}  // namespace sheaf::graphql
