// A bulk's paths, where a column has a dot in its name.
#pragma once

#include "mapped/layout.hpp"

#include <sheaf/sdk/operation.hpp>

#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// As `Operation::apply`, except that a path which is a column's name means that column.
std::string apply_to_row(const Layout& layout, const plugin::Operation& op,
                         std::string_view stored);

}  // namespace sheaf::sqlite
