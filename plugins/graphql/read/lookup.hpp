// Finds records by their keys: many with one field where the collection has `fetch`.
#pragma once

#include "context.hpp"

#include <optional>
#include <string>
#include <vector>

namespace sheaf::graphql {

struct Lookup {
    OperationContext context;
    std::string key;
    /// Set if the lookup is its operation's answer.
    bool answers_op = false;

    Record record{};
    std::optional<Error> error{};
};

/// Gives each its record, "nothing" or its error. They may be of any collections.
Task<> look_up(std::vector<Lookup>& lookups);

}  // namespace sheaf::graphql
