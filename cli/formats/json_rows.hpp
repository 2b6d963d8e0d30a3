// Rows from JSON and from JSON Lines.
#pragma once

#include "formats/rows.hpp"

namespace sheaf::cli {

std::unique_ptr<RowReader> read_json_lines(TextInput& input, RowOptions options);

/// The elements of an array, which may be a member of the top-level object; the members of a map;
/// or values that just follow each other. It holds one row in memory at a time.
std::unique_ptr<RowReader> read_json(TextInput& input, RowOptions options);

}  // namespace sheaf::cli
