// The words of a collection's documents, in FTS5.
#pragma once

#include "structures/match.hpp"
#include "structures/text/vocabulary.hpp"

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// The table holds each document's folded words rather than its text. So any build of SQLite can
/// read it, and a document is removed exactly as it was added, whatever Unicode version folded it.
class TextIndex {
public:
    static std::string schema(std::string_view collection);
    /// The collection's table of records must exist.
    TextIndex(Connection& connection, std::string_view collection);

    /// Makes the index agree with the records of these ids, which must ascend.
    void refresh(std::span<const std::int64_t> ids);

    /// The best matches of an FTS5 query by BM25.
    /// Throws `bad_request` for a query that FTS5 refuses.
    std::vector<Match> search(std::string_view query, std::int64_t limit);
    /// All matches of a query that is known to be valid, in the order of their ids.
    std::vector<Match> matches(std::string_view query);
    /// The same matches, as rows of an id and an item. The query must outlive them.
    Rows items(std::string_view query) { return items_.query(query); }
    /// A document's words, as `words_of_item` gave them.
    std::optional<std::string> words(std::int64_t id);
    Vocabulary& vocabulary() noexcept { return vocabulary_; }

private:
    Vocabulary vocabulary_;
    Statement item_;
    Statement words_;
    Statement insert_;
    Statement delete_;
    Statement search_;
    Statement matches_;
    Statement items_;
};

}  // namespace sheaf::sqlite
