// Arithmetic on JSON numbers, and their text.
#pragma once

#include <sheaf/json.hpp>
#include <sheaf/sdk/number.hpp>

#include <cstdint>
#include <optional>
#include <string>

namespace sheaf::detail {

using plugin::Number;

/// The sum as JSON, or nothing if it overflows or would round an integer.
std::optional<std::string> add_numbers(Json a, Json b);

/// The shortest text that reads back as `value`. It is JSON if `value` is finite.
std::string number_text(double value);
/// At most 2^63 - 1: backends count in signed 64 bits, and no collection is larger than that.
inline std::string count_text(std::uint64_t count) {
    return std::to_string(count > INT64_MAX ? INT64_MAX : count);
}

}  // namespace sheaf::detail
