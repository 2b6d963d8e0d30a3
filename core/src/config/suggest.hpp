// Guesses what a misspelt name was meant to be.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::detail {

/// `; did you mean "<name>"?` if one of `names` is near enough to `given`, else nothing.
std::string did_you_mean(std::string_view given, const std::vector<std::string>& names);

/// "a, b, c"
std::string joined(const std::vector<std::string>& parts, std::string_view separator = ", ");

}  // namespace sheaf::detail
