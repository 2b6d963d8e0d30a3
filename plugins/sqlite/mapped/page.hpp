// A user's table, a page at a time, in the order of its key's own index.
#pragma once

#include "mapped/source.hpp"
#include "records/table.hpp"

#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// Throws `bad_request` for a cursor that no page has given. `where` is a condition on the rows.
Page read_page(Source& source, std::string_view cursor, Parameters& parameters,
               const std::string& where);

}  // namespace sheaf::sqlite
