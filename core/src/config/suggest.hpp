// Names for a message about a misspelt one.
#pragma once

#include <sheaf/sdk/suggest.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::detail {

/// "a, b, c"
std::string joined(const std::vector<std::string>& parts, std::string_view separator = ", ");

}  // namespace sheaf::detail
