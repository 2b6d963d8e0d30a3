// Operations that succeed or fail each on its own.
#pragma once

#include "records/schedule.hpp"

#include <vector>

namespace sheaf::mongo {

/// Resolves each operation with the outcome that it has if all run in order. If it throws, those
/// that it has left unresolved have written nothing.
void run_independently(Connection& connection, const Layout& layout,
                       std::vector<plugin::Operation> ops);

}  // namespace sheaf::mongo
