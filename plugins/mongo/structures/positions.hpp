// The positions of a list's elements: texts that sort in the list's order, with room for another
// between any two, so that no element ever has to move.
//
// A position is 16 hex digits that count pushes and prepends from the middle, and then perhaps a
// fraction in base 64 that does not end in its lowest digit.
#pragma once

#include <string>
#include <string_view>

namespace sheaf::mongo {

/// An empty `last` or `first` stands for an empty list. Throw `backend` for what is no position.
std::string position_after(std::string_view last);
std::string position_before(std::string_view first);
std::string position_between(std::string_view low, std::string_view high);

}  // namespace sheaf::mongo
