#include "structures/text/text_index.hpp"

#include "structures/tables.hpp"
#include "structures/text/words.hpp"

namespace sheaf::sqlite {
namespace {

// Bounds the memory that a refresh takes.
constexpr std::size_t max_counted_words = 500'000;

}  // namespace

std::string TextIndex::schema(std::string_view collection) {
    // With 16 MiB of postings in memory instead of 1, a large batch has fewer segments to merge.
    return Vocabulary::schema(collection) + sql_for(collection, R"(
        CREATE VIRTUAL TABLE {text} USING fts5(words, tokenize="ascii tokenchars '_'");
        INSERT INTO {text}({text}, rank) VALUES ('hashsize', 16777216);)");
}

TextIndex::TextIndex(Connection& connection, std::string_view collection)
    : vocabulary_(connection, collection) {
    const Preparer prepare{connection, collection};
    item_ = prepare("SELECT item FROM {records} WHERE id = ?");
    words_ = prepare("SELECT words FROM {text} WHERE rowid = ?");
    insert_ = prepare("INSERT INTO {text}(rowid, words) VALUES (?, ?)");
    delete_ = prepare("DELETE FROM {text} WHERE rowid = ?");
    search_ = prepare("SELECT rowid, -bm25({text}) FROM {text}(?) ORDER BY 2 DESC, 1 LIMIT ?");
    matches_ = prepare("SELECT rowid, -bm25({text}) FROM {text}(?) ORDER BY rowid");
    items_ =
        prepare("SELECT id, item FROM {text}(?) AS hit CROSS JOIN {records} ON id = hit.rowid");
}

void TextIndex::refresh(std::span<const std::int64_t> ids) {
    WordCounts counts;
    for (const auto id : ids) {
        const auto before = words(id);
        std::optional<std::string> after;
        if (auto rows = item_.query(id); rows.next()) {
            after = words_of_item(rows.bytes(0));
        }
        if (before == after) {
            continue;
        }
        if (before) {
            delete_.run(id);
            counts.add(*before, -1);
        }
        if (after) {
            insert_.run(id, *after);
            counts.add(*after, 1);
        }
        if (counts.size() > max_counted_words) {
            vocabulary_.apply(counts);
            counts = {};
        }
    }
    vocabulary_.apply(counts);
}

std::vector<Match> TextIndex::search(std::string_view query, std::int64_t limit) {
    std::vector<Match> matches;
    if (query.empty()) {
        return matches;
    }
    try {
        for (auto rows = search_.query(query, limit); rows.next();) {
            matches.push_back({rows.integer(0), rows.real(1)});
        }
    } catch (const SqliteError& error) {
        if (error.result() == SQLITE_ERROR) {
            throw Error(ErrorCode::bad_request, error.what());
        }
        throw;
    }
    return matches;
}

std::vector<Match> TextIndex::matches(std::string_view query) {
    std::vector<Match> all;
    for (auto rows = matches_.query(query); rows.next();) {
        all.push_back({rows.integer(0), rows.real(1)});
    }
    return all;
}

std::optional<std::string> TextIndex::words(std::int64_t id) {
    auto rows = words_.query(id);
    return rows.next() ? std::optional<std::string>(rows.bytes(0)) : std::nullopt;
}

}  // namespace sheaf::sqlite
