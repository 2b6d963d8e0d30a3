// Keys as mongoexport writes them, in MongoDB's Extended JSON.
#pragma once

#include <sheaf/json.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::cli {

/// The key, as JSON, that an object such as {"$oid":"..."} stands for: an ObjectId's hex digits, an
/// integer, a UUID's 36 characters, or a time with milliseconds. Nothing for any other value.
std::optional<std::string> unwrap_key(Json value);

/// A note if the `_id` may be stored with another type than it had, and otherwise nothing.
std::string_view key_type_note(Json value);

/// Whether the value holds an integer that is written as only the canonical mode writes it.
bool has_canonical_integer(Json value);

}  // namespace sheaf::cli
