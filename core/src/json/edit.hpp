// Changes to JSON objects that keep every byte they do not touch. All inputs are valid JSON.
//
// Where a stored object repeats a name, a change to that name leaves one member or none, so that
// every reader sees it.
#pragma once

#include <sheaf/json.hpp>
#include <sheaf/sdk/edit.hpp>

#include <cstddef>
#include <string>

namespace sheaf::detail {

/// The most member names in one dotted path of a change.
inline constexpr std::size_t max_path_depth = 256;

using plugin::with_member;

/// `object` with the top-level members of `fields` replaced or appended.
std::string merge_fields(Json object, Json fields);

/// `object` after {"set": {...}, "unset": [...], "inc": {...}} on dotted paths. `set` and `inc`
/// create what is missing or null on the way. Throws `bad_request`, naming the path.
std::string apply_changes(Json object, Json changes);

}  // namespace sheaf::detail
