// Reads a whole collection once, in the backend's own order.
#pragma once

#include "export/sorted_rows.hpp"

#include <sheaf/collection.hpp>

#include <optional>

namespace sheaf::cli {

struct Reading {
    /// Every item on one line.
    SortedRows rows;
    /// The plugin's message for each record that it could not give.
    SortedRows omitted;
};

/// Nothing if the collection's plugin has no cursors. It starts over if rows may have been missed,
/// and throws `conflict` if that keeps happening.
std::optional<Reading> read_by_cursor(const Collection& collection);

}  // namespace sheaf::cli
