// What a key's spelling says of how a server may read it.
#pragma once

#include <string>
#include <string_view>

namespace sheaf::rest {

/// The characters of `key` other than letters, digits, "-" and "_". Routers give such characters a
/// meaning: "a.json" may be the record "a" in a format, and "a/b" something beneath it.
std::string special_characters(std::string_view key);

/// Whether it has only letters, digits, "-" and "_". If its record exists, its path leads there.
/// If not, the path may lead to another, as "007" does to 7, or "ann" to "Ann".
bool is_plain(std::string_view key);

/// Whether it is an integer or a UUID in its usual spelling, which no server reads as another key.
bool is_canonical(std::string_view key);

/// Whether a proxy may read it as steps of a path, even if it is encoded.
bool has_path_steps(std::string_view key);

bool is_uuid(std::string_view key);
bool is_digits(std::string_view key);

}  // namespace sheaf::rest
