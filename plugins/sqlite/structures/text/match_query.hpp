// Search text as FTS5 queries over the words of "structures/text/words.hpp".
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// Throws `too_large` for more words than one search may have.
void check_word_count(std::size_t count);

/// Matches these words in a row. They must be folded already, and so hold no quote.
std::string phrase(std::string_view words);

/// Matches any word of `text`; empty if it has none.
std::string plain_query(std::string_view text);

/// A caller's FTS5 query with its operators kept and its words folded; empty if it is blank.
/// FTS5 finds what is wrong with its syntax.
std::string fts5_query(std::string_view text);

}  // namespace sheaf::sqlite
