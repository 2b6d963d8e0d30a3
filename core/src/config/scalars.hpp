// The ways to write booleans, numbers, durations and sizes. Each gives JSON, or nothing.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::detail {

/// true, yes or on, and false, no or off, in any letter case.
std::optional<std::string> read_boolean(std::string_view text);
/// 64 bits, in decimal even after a leading zero, or after 0x or 0o. "_" may group digits.
std::optional<std::string> read_integer(std::string_view text);
/// An integer, or a finite number with a fraction or an exponent.
std::optional<std::string> read_number(std::string_view text);
/// Whole milliseconds.
std::optional<std::string> read_duration(std::string_view text);
/// Whole bytes.
std::optional<std::string> read_size(std::string_view text);

}  // namespace sheaf::detail
