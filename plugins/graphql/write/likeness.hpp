// Compares a value that was sent with what a server has stored, perhaps in a spelling of its own.
#pragma once

#include <sheaf/json.hpp>

#include <cstdint>

namespace sheaf::graphql {

enum class Likeness : std::uint8_t {
    same,
    /// The server may have made the one of the other.
    possible,
    different,
};

/// Whether they are equal as JSON values, with a null member equal to a missing one.
bool is_same_value(Json left, Json right);

Likeness likeness_of(Json sent, Json stored);
/// For two values that the server gave. A payload's type may spell a value otherwise than a
/// query's, as 1 for "1" or "draft" for "DRAFT".
Likeness likeness_of_copies(Json claimed, Json stored);

}  // namespace sheaf::graphql
