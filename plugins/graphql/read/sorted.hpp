// The first rows of an ordered query, from a list that the server sorts.
#pragma once

#include "read/scan.hpp"

#include <optional>
#include <vector>

namespace sheaf::graphql {

/// At least the rows that the query needs. Nothing if the server cannot be asked for its order, or
/// if what it gives departs from Sheaf's, so that only the whole list has the exact answer.
Task<std::optional<std::vector<Row>>> read_top_rows(OperationContext context,
                                                    const plugin::Query& query);

}  // namespace sheaf::graphql
