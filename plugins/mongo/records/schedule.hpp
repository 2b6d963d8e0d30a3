// Packs a plan's writes into the fewest commands that keep their order.
#pragma once

#include "records/plan.hpp"

#include <vector>

namespace sheaf::mongo {

enum class WriteOrder : std::uint8_t {
    /// Only writes to one key keep their order.
    by_key,
    /// The result is that of running all of them in order.
    as_given,
};

struct Command {
    std::vector<Statement> statements;
    /// The step of each statement.
    std::vector<std::size_t> steps;
    /// Whether it writes a key twice.
    bool ordered = false;
};

std::vector<Command> schedule(Connection& connection, const Plan& plan, WriteOrder order);

/// Whether a command of a transaction is sent as ordered: unless that is slow and changes nothing.
bool keeps_order(Connection& connection, const Plan& plan, const Command& command);

}  // namespace sheaf::mongo
