// Transactions that are tried again as their errors' labels allow.
#pragma once

#include "driver/connection.hpp"

#include <cstdint>
#include <functional>
#include <limits>

namespace sheaf::mongo {

struct TransactionRules {
    /// False leaves the transaction open once `work` has succeeded.
    bool commit = true;
    /// How often to try again after a write conflict. The caller's time always bounds it.
    int conflict_retries = std::numeric_limits<int>::max();
};

/// Runs `work` in a transaction, again from the start after each transient failure. Whatever is
/// thrown, the transaction has been rolled back, unless the code is `outcome_unknown`.
void transact(Connection& connection, const std::function<void()>& work,
              TransactionRules rules = {});

/// Creates the collection ahead of a transaction, since one that spans shards cannot.
void ensure_collection(Connection& connection, const std::string& collection);

/// Runs a command that the plugin can do without, once for each name. A refusal is only logged.
void try_once(Connection& connection, const std::string& name, const Value& command);

}  // namespace sheaf::mongo
