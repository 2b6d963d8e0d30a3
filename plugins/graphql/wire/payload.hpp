// Reads the value of a mutation, which can report a failure with no GraphQL error. No I/O.
#pragma once

#include "wire/response.hpp"

#include <optional>
#include <string>
#include <vector>

namespace sheaf::graphql {

struct Payload {
    /// What it reports: a union's error member, a false `success`, or a list of errors.
    std::optional<Error> failure;
    /// It has a true `success`, or the like.
    bool affirms = false;
    /// The records at `result`, if the route returns records. Else whatever is there, but null.
    std::vector<std::string> results;
    /// The value at `result` is a list, so that numbers in it are keys and not counts.
    bool is_list = false;
};

Payload read_payload(const Mapping& mapping, const Route& route, Json value,
                     const ErrorReader& errors);

/// An error with the words in a part of a payload.
Error reported_error(Json report, const ErrorReader& errors);

}  // namespace sheaf::graphql
