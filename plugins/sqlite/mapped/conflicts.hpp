// Keeps a write from resolving a conflict as a table's ON CONFLICT clause says.
//
// With REPLACE it would destroy another record, and with IGNORE it would not land. A statement with
// OR ABORT would prevent both, but would also override the clauses inside the user's triggers.
#pragma once

#include "mapped/source.hpp"

#include <cstdint>
#include <string>
#include <vector>

namespace sheaf::sqlite {

/// What a write does to one column.
struct Assignment {
    enum class Kind : std::uint8_t { none, set, reset, keep };

    /// `reset` gives the column its default. `keep` assigns it to itself, which fires its triggers.
    Kind kind = Kind::none;
    Value value = nullptr;
};

/// Throws `conflict` if another row has unique values that the write would store. There is an
/// assignment for each column. `key` is that of the row to update, or null for an insert.
///
/// Gives what must follow INSERT or UPDATE: " OR ABORT" where the values cannot be known
/// beforehand.
std::string refuse_conflicts(Source& source, const std::vector<Assignment>& assignments,
                             const Value* key);

}  // namespace sheaf::sqlite
