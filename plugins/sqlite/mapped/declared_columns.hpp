// What the plugin declares of a user's table; see <sheaf/abi/columns.h>.
#pragma once

#include "mapped/source.hpp"

#include <string>

namespace sheaf::sqlite {

/// The members of the array "columns".
std::string declared_columns(const Source& source);

}  // namespace sheaf::sqlite
