// The pieces of GraphQL text that come from the options. Each is checked, so that a slip in one
// collection cannot break the document that it shares with others. All throw plugin::OptionError.
#pragma once

#include <sheaf/json.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql {

std::string read_name(Json name, const std::string& pointer);
/// Names between dots; none if `path` is missing.
std::vector<std::string> read_path(Json path, const std::string& pointer);
/// Such as "[ID!]!".
std::string read_type(Json type, const std::string& pointer);
/// What stands between the braces of a selection set, without comments and needless space.
std::string read_selection(Json selection, const std::string& pointer);

/// Whether `text` is a type as a variable's definition spells it.
bool is_type(std::string_view text) noexcept;
/// Whether `name` stands in `selection` as a whole word.
bool mentions(std::string_view selection, std::string_view name) noexcept;

}  // namespace sheaf::graphql
