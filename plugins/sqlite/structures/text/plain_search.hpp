// Search for the words of a text that has no operators.
#pragma once

#include "structures/text/text_index.hpp"

#include <cstdint>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// The best matches by BM25. In a script without spaces, a document that has a word whole ranks
/// above all that have only parts of it.
std::vector<Match> search_plain(TextIndex& index, std::string_view text, std::int64_t limit);

}  // namespace sheaf::sqlite
