// Rows from CSV and TSV.
#pragma once

#include "formats/rows.hpp"

namespace sheaf::cli {

/// Reads the header at once, and throws FatalError if it will not do.
std::unique_ptr<RowReader> read_table(TextInput& input, RowOptions options);

}  // namespace sheaf::cli
