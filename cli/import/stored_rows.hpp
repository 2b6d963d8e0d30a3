// What a table holds before an import.
#pragma once

#include "formats/declared_columns.hpp"
#include "import/held_rows.hpp"

#include <sheaf/store.hpp>

#include <vector>

namespace sheaf::cli {

// For both, a failure counts as no. If it lasts, the rows' writes report it.

bool has_any_row(const Collection& collection);

/// For each of the `wanted` rows, whether its key is stored with the values that links refer to.
std::vector<bool> find_stored_parents(const Store& store, const Collection& collection,
                                      const std::vector<Link>& links, HeldRows& rows,
                                      const std::vector<bool>& wanted);

}  // namespace sheaf::cli
