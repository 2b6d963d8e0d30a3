// Reads the records that a plan needs.
#pragma once

#include "records/plan.hpp"

#include <string_view>
#include <unordered_map>

namespace sheaf::mongo {

/// Indexes into `Plan::records`.
using RecordsByKey = std::unordered_map<std::string_view, std::size_t>;

/// Fills in the plan's records, as far as its steps depend on them.
void read_records(Connection& connection, Plan& plan, const RecordsByKey& by_key,
                  Plan::ReadMode read_mode);

}  // namespace sheaf::mongo
