// What `--types` makes of a cell.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::cli {

/// Appends the cell as JSON: null if it is blank; a number, true, false, null, an array or an
/// object if it reads as one; otherwise a string. Numbers keep their digits, and one with a
/// leading zero, such as a postcode, stays a string.
///
/// `decimal` is '.' or ','. Without it, returns false for a number that depends on it, like 1,250.
bool append_typed(std::string& out, std::string_view cell, std::optional<char> decimal);

}  // namespace sheaf::cli
