// Telling a cell with line breaks from rows that two stray quotes have joined.
#pragma once

#include "formats/csv_record.hpp"

namespace sheaf::cli {

enum class RowLikeness : std::uint8_t {
    none,
    /// Some later line would pass for a row.
    weak,
    /// The first line and the last would both pass for rows, if quotes were plain text.
    strong,
};

/// Whether a record's text has a line break before its end.
bool spans_lines(std::string_view text);

/// For a record that spans lines, in a table with that many columns. `spaced` says that a space
/// follows the table's delimiters. A record whose cells are all quoted or empty is like no rows,
/// if two are quoted, which is how a writer makes itself clear.
RowLikeness likeness_to_rows(const CsvRecord& record, std::string_view text, char delimiter,
                             std::size_t columns, bool spaced);

}  // namespace sheaf::cli
