// The words that a name in a schema is made of, whatever its style.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql {

using Words = std::vector<std::string>;

bool is_graphql_name(std::string_view text) noexcept;

/// In lower case: "HTTPLogs_byId" gives http, logs, by and id.
Words words_of(std::string_view name);
/// The words run together, so that `owner_id`, `ownerId` and `OWNER_ID` are equal.
std::string folded(std::string_view name);
/// Whether `word` is one of `choices`, which have spaces between them.
bool is_among(std::string_view word, std::string_view choices) noexcept;
/// Whether any word of `name` is one of `choices`.
bool has_word(std::string_view name, std::string_view choices);

}  // namespace sheaf::graphql
