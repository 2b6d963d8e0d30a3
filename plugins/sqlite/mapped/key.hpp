// Between a key's text and the value in the key's column.
//
// An integer's key is its digits, and text is its own key. A REAL's is its digits with a point or
// an exponent, and a BLOB's is base64. In a column of UUIDs it is the usual 36 characters.
#pragma once

#include "db/parameters.hpp"
#include "mapped/column.hpp"

#include <sheaf/json.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// Nothing for NULL, and for what is no UUID in a column of UUIDs.
std::optional<std::string> key_of(const Column& column, sqlite3_value* value);

/// Every value that the column could hold for this key, the usual one first.
std::vector<Value> values_of_key(const Column& column, std::string_view key);

/// As `type_note` and `to_value`, for the key's column. `field` is a string or an integer.
std::string key_note(const Column& column, sqlite3_value* value);
Value key_value(const Column& column, Json field, Json note);

/// Throws `bad_request` if the column would store the key's value as a number with another key.
void refuse_converted_key(const Column& column, std::string_view key, const Value& value);

/// A new UUID, in the form that the column is declared to hold. Throws `bad_request` if it is one
/// of numbers.
std::string new_key_for(const Column& column);

}  // namespace sheaf::sqlite
