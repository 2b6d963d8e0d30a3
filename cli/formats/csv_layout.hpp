// Detecting a table's delimiter and header from its first rows.
#pragma once

#include "formats/rows.hpp"

namespace sheaf::cli {

struct CsvLayout {
    char delimiter = ',';
    /// Where in the sample the header starts.
    std::size_t header_offset = 0;
    /// Whether anything but blank rows stands above it.
    bool has_title = false;
};

/// `is_all` says that the sample is the whole file. Throws FatalError where it could be read in two
/// ways.
CsvLayout detect_layout(std::string_view sample, bool is_all, const RowOptions& options);

}  // namespace sheaf::cli
