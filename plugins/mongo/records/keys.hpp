// Stored values as the text of a key, and back.
#pragma once

#include "codec/value.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::mongo {

constexpr std::size_t uuid_bytes = 16;

/// The text of a string, a number, an ObjectId, a binary value or a date.
std::optional<std::string> key_text(const Value& stored_key);
/// The integer that a stored key of any numeric type is, if it is one.
std::optional<std::int64_t> key_integer(const Value& stored_key);

/// Appends to an array each value that has this text: the string, and perhaps others.
void append_key_forms(Bson& forms, std::string_view key);
/// The same as an array of its own.
Bson key_forms(std::string_view key);
/// Whether the server takes the key's forms to equal nothing but values with that very text. It
/// does not for a fraction, since 1.5 equals 1.50.
bool has_exact_forms(std::string_view key);

bool is_uuid(const Value& value);
/// The bytes of a UUID in its usual text, in lower case.
std::optional<std::string> parse_uuid(std::string_view text);

/// Values at or outside the ends of all those whose text is above, or below, this one. `padding` is
/// '0' for the first, and 'f' for the second.
bson_oid_t padded_object_id(std::string_view text, char padding);
std::string padded_uuid(std::string_view text, char padding);

}  // namespace sheaf::mongo
