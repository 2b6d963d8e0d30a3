// The nouns in the names of types and fields, and the words around them.
#pragma once

#include "schema/words.hpp"

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace sheaf::graphql::describe {

std::string joined(std::span<const std::string> parts, std::string_view separator = {});
bool all_among(const Words& words, std::string_view choices);
bool any_among(const Words& words, std::string_view choices);

/// The plural of a noun in lower case; the noun itself if it looks like a plural.
std::string plural(std::string_view noun);
/// Whether two folded names are the same but for their number.
bool same_noun(std::string_view one, std::string_view other);

/// What a type's name calls its values: "TodoItemNode" gives todo and item.
Words noun_of_type(std::string_view name);
/// What a query's name asks for: "getAllTodosByOwner" gives todos.
Words noun_of_query(std::string_view name);

/// A name without its noun: "updateTodoByRowId" has the frame update, and the qualifier "rowid".
struct Phrase {
    /// Whether the frame only says that something is read, as `get` and `all` do.
    [[nodiscard]] bool only_reads() const;

    Words frame;
    /// Folded; what follows "by", "of" or "for".
    std::string qualifier;
    /// The name has the noun in the plural, and the noun as it was given is not.
    bool is_plural = false;
};

/// Nothing if `name` does not have the noun, which is folded.
std::optional<Phrase> phrase_around(std::string_view name, std::string_view noun);

}  // namespace sheaf::graphql::describe
