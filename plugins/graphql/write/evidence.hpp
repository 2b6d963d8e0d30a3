// What a read of a write's record shows of that write. No I/O.
#pragma once

#include "write/claims.hpp"

namespace sheaf::graphql {

enum class Evidence : std::uint8_t {
    /// There was no read, or the record cannot show the write.
    none,
    /// Only the write can have made the record.
    landed,
    /// The record is as the write leaves it, but may have been so before.
    holds,
    /// A create's key has a record that may be its own, but cannot be compared in full.
    resembles,
    not_landed,
    /// An update has no record.
    missing,
    /// A create's key has a record with other values.
    other_record,
};

/// `stored` is the record that has the claim's key, or nothing.
Evidence weigh(const Claim& claim, const Record& stored);

}  // namespace sheaf::graphql
