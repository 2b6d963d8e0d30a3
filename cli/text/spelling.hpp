// Comparing and showing names as people type them.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace sheaf::cli {

/// Only ASCII letters change.
std::string lower_case(std::string_view text);
bool equals_ignoring_case(std::string_view a, std::string_view b);

/// Without the spaces, tabs and no-break spaces at either end.
std::string_view trim(std::string_view text);

/// The start of `text` in quotes, safe for a terminal.
std::string excerpt(std::string_view text);

/// `did you mean "x"?` if one of the names is close to `word`; otherwise a list of them.
std::string suggest(std::string_view word, std::span<const std::string_view> names);

}  // namespace sheaf::cli
