// Writes, of any collections, that land together or not at all.
#pragma once

#include "catalog.hpp"
#include "driver/transaction.hpp"

#include <span>

namespace sheaf::mongo {

/// Runs the writes in the connection's open transaction, or else in a new one under `rules`.
/// If one of them is refused, rolls back, gives the error to that one alone, and returns false.
/// Throws, with the transaction rolled back, for a failure of the whole.
bool run_atomically(Connection& connection, const Catalog& catalog,
                    std::span<const plugin::Operation> ops, TransactionRules rules = {});

}  // namespace sheaf::mongo
