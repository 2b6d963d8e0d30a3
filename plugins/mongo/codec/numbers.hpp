// JSON numbers as BSON numbers, without a change of value.
#pragma once

#include "codec/value.hpp"

#include <string>
#include <string_view>

namespace sheaf::mongo {

/// An integer type if the number is written as an integer and fits; else a double, if that prints
/// as the same value; else a Decimal128. Missing if none of them holds it.
Value to_number(std::string_view json);
/// The Decimal128 of exactly that value, or missing.
Value to_decimal(std::string_view json);

/// The shortest text that reads back as this finite double, and never as an integer.
std::string double_text(double number);
std::string decimal_text(const bson_decimal128_t& number);

}  // namespace sheaf::mongo
