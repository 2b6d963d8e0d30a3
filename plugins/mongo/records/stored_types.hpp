// The member "_sheaf_types", which says what an item's JSON does not: how its values are stored.
//
// It is an object shaped like the item, with an entry only where one is needed. An entry is "long";
// for a key also "string" or "uuid"; "objectId:" and its digits; "bson:" and any value in base64;
// or for a document or an array, an object of further entries. A key's entry may also be its own
// value in Extended JSON. That of a hidden `_id` is a pair: an entry, and the key that it goes
// with.
#pragma once

#include "codec/value.hpp"

#include <sheaf/json.hpp>

#include <string>
#include <string_view>

namespace sheaf::mongo {

constexpr std::string_view types_member = "_sheaf_types";

/// Adds to `entries` what is needed, if anything, for the value's JSON to be stored as it is now.
void describe_value(Bson& entries, std::string_view name, const Value& value);
/// The entry that holds the whole value.
std::string literal_entry(const Value& value);
/// The entry for a key that would otherwise be stored under another type.
std::string key_entry(const Value& stored_key);

/// A document with a value of the right type for each entry that it knows, as Encoder takes one.
/// `key` is the text of the item's key.
Bson read_stored_types(Json entries, std::string_view key_field, std::string_view key);

}  // namespace sheaf::mongo
