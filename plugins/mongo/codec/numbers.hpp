// JSON numbers as BSON numbers, without a change of value.
#pragma once

#include "codec/value.hpp"

#include <compare>
#include <string>
#include <string_view>

namespace sheaf::mongo {

/// An integer type if the number is written as an integer and fits; else a double, if that prints
/// as the same value; else a Decimal128. Missing if none of them holds it.
Value to_number(std::string_view json);
/// The double that prints as that value, or missing.
Value to_double(std::string_view json);
/// The Decimal128 of exactly that value, or missing.
Value to_decimal(std::string_view json);

/// The shortest text that reads back as this finite double, and never as an integer.
std::string double_text(double number);
std::string decimal_text(const bson_decimal128_t& number);

/// The text of a number, taken apart. Its value is 0.`digits` times ten to the `exponent`.
struct Digits {
    explicit Digits(std::string_view number);

    /// By value. Both must be finite.
    [[nodiscard]] std::weak_ordering compare(const Digits& other) const;

    bool finite;
    bool negative;
    /// Without zeros at either end.
    std::string digits;
    std::int64_t exponent = 0;
};

}  // namespace sheaf::mongo
