// Noticing a table that has no header.
#pragma once

#include "formats/csv_scanner.hpp"

namespace sheaf::cli {

/// Judges the scanner's present record, which stays the present one. Where nothing proves it to be
/// the header, it throws FatalError if it looks like a row of data, and otherwise gives a note.
void check_header(CsvScanner& scanner, std::size_t line, const RowOptions& options);

}  // namespace sheaf::cli
