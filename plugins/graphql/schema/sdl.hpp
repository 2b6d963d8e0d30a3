// Reads a schema from the text of a file.
#pragma once

#include "schema/schema.hpp"

#include <optional>
#include <string_view>

namespace sheaf::graphql {

/// Reads GraphQL's schema definition language. Throws Error (`bad_request`), with the line and the
/// column, for bad syntax. A type that is used but not defined is taken for a scalar, since some
/// servers supply their own, such as AppSync's AWSDateTime.
Schema read_sdl(std::string_view text);

/// Reads SDL, or with `is_json` the reply to an introspection query, with or without its `data`.
/// The caller has checked that JSON is valid. Gives nothing for text that is plainly neither, and
/// throws as `read_sdl` does for a schema with a mistake.
std::optional<Schema> read_schema_file(std::string_view text, bool is_json);

}  // namespace sheaf::graphql
