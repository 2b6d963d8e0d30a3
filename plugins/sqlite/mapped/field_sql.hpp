// The columns that a query's field means, and their values as SQL that sorts as JSON does.
#pragma once

#include "mapped/source.hpp"

#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// The column that alone decides the field, or null for a path into a JSON column. Throws
/// `bad_request` if no row can have the field.
const Column* column_of_field(const Layout& layout, std::string_view field);

/// The field's sort key; see "records/sort_key.hpp". No index can serve it.
std::string field_sort_key(const Source& source, Parameters& parameters, std::string_view field);

}  // namespace sheaf::sqlite
