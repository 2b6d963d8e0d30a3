// Tells which row belongs to which of the items that a list created without keys. The order of the
// reply is no evidence: some servers sort it by the keys that they assigned.
#pragma once

#include <sheaf/json.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::common {

/// Whether a server can be expected to store this value as it is. Servers often rewrite dates,
/// decimals, text with spaces around it, and what is nested.
bool is_stable(Json value);

/// Items with different signatures can be told apart by their rows, as a rule.
std::string signature_of(Json item);

/// For each item, the position of its row; nothing where the rows do not show which that is.
/// Equal items, and rows that differ in no field that was sent, are paired in order.
std::vector<std::optional<std::size_t>> match_rows(const std::vector<Json>& items,
                                                   const std::vector<Json>& rows);

}  // namespace sheaf::common
