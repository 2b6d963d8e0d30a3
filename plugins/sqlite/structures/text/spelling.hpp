// How alike two spellings are.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// The characters of folded UTF-8 words, without the spaces between them.
std::u32string letters_of(std::string_view words);

/// The distinct runs of three characters in a word that is padded with "__" at both ends, sorted.
/// The padding leaves even a short word with a typo something in common with the right one.
std::vector<std::string> trigrams_of(std::u32string_view word);

/// 1 less the share of the longer one that must be inserted, deleted, replaced or swapped with a
/// neighbour to get the other.
double similarity(std::u32string_view a, std::u32string_view b);

}  // namespace sheaf::sqlite
