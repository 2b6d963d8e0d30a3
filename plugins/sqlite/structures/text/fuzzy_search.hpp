// Search that tolerates typos.
#pragma once

#include "structures/text/text_index.hpp"

#include <cstddef>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// Looks up the likely spellings of each word of `text`, and scores a document by how much of the
/// text it has, and by how close its closest string is to the whole text. Scores are from 0 to 1.
std::vector<Match> search_fuzzy(TextIndex& index, std::string_view text, std::size_t limit);

}  // namespace sheaf::sqlite
