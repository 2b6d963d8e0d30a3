// A batch of record operations, of any collections.
#pragma once

#include "catalog.hpp"

#include <span>

namespace sheaf::mongo {

/// Applies them in order. If it throws, those that it has left unresolved have written nothing.
void run_batch(Connection& connection, const Catalog& catalog,
               std::span<const plugin::Operation> ops);

}  // namespace sheaf::mongo
