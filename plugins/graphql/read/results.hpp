// What the response to a query proves about each of its fields. No I/O.
#pragma once

#include "wire/response.hpp"

#include <optional>
#include <string>
#include <vector>

namespace sheaf::graphql {

struct ReadResult {
    enum class Kind : std::uint8_t {
        /// `value` is the field's JSON.
        value,
        /// The field itself failed as `not_found`, or the parent that the call names is missing.
        missing,
        failed,
    };
    enum class Next : std::uint8_t {
        /// The result stands.
        nothing,
        /// A sibling's error wiped out its value.
        ask_again,
        /// Its error may be a sibling's. With fewer of them it may succeed.
        bisect,
        /// It met a rate limit.
        wait,
    };

    Kind kind = Kind::value;
    Next next = Next::nothing;
    std::string value{};
    /// For all kinds but `value`.
    std::optional<Error> error{};
    /// It would fail with other keys too.
    bool is_general = false;
};

struct ReadResults {
    std::vector<ReadResult> fields;
    /// The server turned the document down as a whole. Each field's result says why.
    bool refused = false;
};

/// Each round makes progress: a field alone is never to be asked again or bisected, and never are
/// all fields `ask_again`.
ReadResults read_results(const Document& document, const Response& response,
                         const ErrorReader& errors);

}  // namespace sheaf::graphql
