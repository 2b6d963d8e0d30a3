// Finds whole words in scripts that are written without spaces. The index knows only their single
// characters, and so cannot tell a word from the same characters apart, or within another word.
#pragma once

#include "structures/text/text_index.hpp"

#include <cstdint>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// The distinct words of a search text that are in such a script.
std::vector<std::string_view> unspaced_words(std::string_view text);

struct Occurrence {
    std::int64_t id = 0;
    /// 3 if the document has the word on its own, 2 if it has it within running text, and 1 if it
    /// has the characters in a row, but in another spelling or cut out of other syllables.
    int certainty = 0;
};

/// The documents that have the word's characters in a row.
std::vector<Occurrence> find_occurrences(TextIndex& index, std::string_view word);

}  // namespace sheaf::sqlite
