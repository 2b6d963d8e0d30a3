// Turns text into the words that are indexed and searched for.
//
// Words are folded for case, accents and compatibility forms. In scripts that are written without
// spaces, such as Chinese, Japanese and Thai, each character is a word, and so is each emoji.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// Stands between the words of two strings, so that no phrase spans them. No text yields it.
inline constexpr std::string_view string_gap = "_";

/// The words of UTF-8 text, separated by spaces. `joiner` takes the place of the space between
/// single-character words that the text writes side by side.
std::string words_of_text(std::string_view text, char joiner = ' ');

/// The words of every string in valid JSON, at any depth. Member names are left out.
std::string words_of_item(std::string_view json);

/// The runs of characters in `text` that belong to scripts without spaces, as they are written.
std::vector<std::string_view> unspaced_runs(std::string_view text);

/// Whether the character would be part of such a run, if it stood behind one.
bool extends_unspaced_run(char32_t character);

/// The parts between separators; none for empty text.
std::vector<std::string_view> split(std::string_view words, char separator = ' ');

}  // namespace sheaf::sqlite
