// JSON values as bytes that compare the way queries must. Indexes store them, so this encoding is
// part of the file format.
#pragma once

#include <sheaf/json.hpp>

#include <string>

namespace sheaf::sqlite {

/// One byte for the type, then the value:
///   0 null or missing   1 a boolean, 0 or 1   2 a number, in 10 bytes   3 a string, decoded
///   4 any array         5 any object
/// SQLite's own JSON functions cannot serve: they take true for 1, end strings at \u0000, and do
/// not find a member whose name is written with escapes.
void append_sort_key(std::string& out, Json value);
std::string sort_key(Json value);

/// The nearest double; infinite or zero beyond their range.
double to_double(Json number);

}  // namespace sheaf::sqlite
