// Arranges a call's writes before they are sent, and reads what must be known of them beforehand.
#pragma once

#include "write/write.hpp"

#include <vector>

namespace sheaf::graphql {

/// The same writes, with those that can share a field moved up to the first of them.
Writes group_by_field(const Writes& writes);

/// Cuts writes that must keep their order, so that a read before or after a segment shows each of
/// its writes. None has the key of another, and none that is read first follows one that could
/// change what it finds.
std::vector<Writes> cut_into_segments(const Writes& writes);

/// Answers the writes of a segment that a read can, and notes what it shows of the rest.
Task<> preview(const Writes& writes);

}  // namespace sheaf::graphql
