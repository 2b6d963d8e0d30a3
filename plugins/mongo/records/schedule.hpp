// Packs a plan's writes into the fewest commands that keep their order.
#pragma once

#include "records/plan.hpp"

#include <vector>

namespace sheaf::mongo {

struct Command {
    std::vector<Statement> statements;
    /// The step of each statement.
    std::vector<std::size_t> steps;
    /// Whether the server must keep its order, and stop at the first failure.
    bool ordered = false;
};

struct Schedule {
    std::vector<Command> commands;
    /// Whether writes to different keys must keep their order too.
    bool linked = false;
    /// For each step, the next one that may write its record; or `none`.
    std::vector<std::size_t> next_write;

    static constexpr std::size_t none = SIZE_MAX;
};

/// The result of its commands is that of running all the writes in their order.
Schedule schedule(Connection& connection, const Plan& plan);

}  // namespace sheaf::mongo
