// Arithmetic on JSON numbers, and their text.
#pragma once

#include <sheaf/json.hpp>
#include <sheaf/sdk/number.hpp>

#include <optional>
#include <string>

namespace sheaf::detail {

using plugin::Number;

/// The sum as JSON, or nothing if it overflows or would round an integer.
std::optional<std::string> add_numbers(Json a, Json b);

/// The shortest text that reads back as `value`. It is JSON if `value` is finite.
std::string number_text(double value);

}  // namespace sheaf::detail
