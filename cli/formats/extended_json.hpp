// Keys as mongoexport writes them, in MongoDB's Extended JSON.
#pragma once

#include <sheaf/json.hpp>

#include <optional>
#include <string>

namespace sheaf::cli {

/// The key, as JSON, that an object such as {"$oid":"..."} stands for: an ObjectId's hex digits, an
/// integer, or a UUID's 36 characters. Nothing for any other value.
std::optional<std::string> unwrap_key(Json value);

}  // namespace sheaf::cli
