// The pieces of GraphQL text that come from the options. Each is checked, so that a slip in one
// collection cannot break the document that it shares with others. All throw plugin::OptionError.
#pragma once

#include <sheaf/sdk/option.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql {

/// `text`, which is the value of `place` or its name.
std::string checked_name(std::string_view text, const plugin::Option& place);
std::string read_name(const plugin::Option& name);
/// Names between dots; none if `path` is missing.
std::vector<std::string> read_path(const plugin::Option& path);
/// Such as "[ID!]!".
std::string read_type(const plugin::Option& type);
/// What stands between the braces of a selection set, without comments and needless space.
std::string read_selection(const plugin::Option& selection);

/// The words, strings and single marks of what `read_selection` gave.
std::vector<std::string_view> tokens_of(std::string_view text);

bool is_name(std::string_view text) noexcept;
/// Whether `text` is a type as a variable's definition spells it.
bool is_type(std::string_view text) noexcept;
/// Whether `name` stands in `selection` as a whole word.
bool mentions(std::string_view selection, std::string_view name) noexcept;

}  // namespace sheaf::graphql
