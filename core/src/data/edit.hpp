// Changes to JSON objects that keep every byte they do not touch. All inputs are valid JSON.
#pragma once

#include <sheaf/json.hpp>

#include <string>
#include <string_view>

namespace sheaf::detail {

/// `object` with one top-level member set to `value`, which is JSON text. A new one goes first.
std::string with_member(Json object, std::string_view name, std::string_view value);

/// `object` with the top-level members of `fields` replaced or appended.
std::string merge_fields(Json object, Json fields);

/// `object` after {"set": {...}, "unset": [...], "inc": {...}} on dotted paths. `set` and `inc`
/// create what is missing or null on the way. Throws `bad_request`, naming the path.
std::string apply_changes(Json object, Json changes);

}  // namespace sheaf::detail
