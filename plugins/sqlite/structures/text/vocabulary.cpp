#include "structures/text/vocabulary.hpp"

#include "structures/tables.hpp"
#include "structures/text/match_query.hpp"
#include "structures/text/spelling.hpp"
#include "structures/text/words.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace sheaf::sqlite {
namespace {

// A word's id is a serial number times this, plus its length. So the trigram index alone tells
// how much of a word a query covers. Words of one letter, or this many, only match exactly.
constexpr std::int64_t id_step = 64;

constexpr std::size_t max_candidates = 400;
constexpr std::size_t max_variants = 64;
constexpr double min_similarity = 0.5;

bool is_listed(std::u32string_view letters) {
    return letters.size() > 1 && std::ssize(letters) < id_step;
}

std::string trigram_text(std::u32string_view letters) {
    std::string text;
    for (const auto& trigram : trigrams_of(letters)) {
        text += trigram;
        text += ' ';
    }
    return text;
}

}  // namespace

void WordCounts::add(std::string_view words, std::int64_t change) {
    for (const auto word : split(words)) {
        if (const auto found = changes_.find(word); found != changes_.end()) {
            found->second += change;
        } else {
            changes_.emplace(word, change);
        }
    }
}

std::string Vocabulary::schema(std::string_view collection) {
    return sql_for(collection, R"(
        CREATE TABLE {words}(id INTEGER PRIMARY KEY, word TEXT NOT NULL UNIQUE, uses INTEGER NOT NULL);
        CREATE VIRTUAL TABLE {trigrams} USING fts5(trigrams, content='', detail=none, columnsize=0,
                                                   tokenize="ascii tokenchars '_'");)");
}

Vocabulary::Vocabulary(Connection& connection, std::string_view collection) {
    const Preparer prepare{connection, collection};
    find_ = prepare("SELECT id, uses FROM {words} WHERE word = ?");
    word_ = prepare("SELECT word FROM {words} WHERE id = ?");
    last_id_ = prepare("SELECT max(id) FROM {words}");
    insert_ = prepare("INSERT INTO {words} VALUES (?, ?, ?)");
    update_ = prepare("UPDATE {words} SET uses = ?2 WHERE id = ?1");
    delete_ = prepare("DELETE FROM {words} WHERE id = ?");
    with_trigram_ = prepare("SELECT rowid FROM {trigrams}(?)");
    insert_trigrams_ = prepare("INSERT INTO {trigrams}(rowid, trigrams) VALUES (?, ?)");
    delete_trigrams_ =
        prepare("INSERT INTO {trigrams}({trigrams}, rowid, trigrams) VALUES ('delete', ?, ?)");
}

void Vocabulary::apply(const WordCounts& counts) {
    std::vector<std::pair<std::string_view, std::int64_t>> changes(counts.changes_.begin(),
                                                                   counts.changes_.end());
    std::erase_if(changes, [](const auto& change) { return change.second == 0; });
    std::ranges::sort(changes);

    auto serial = first_integer(last_id_.query()).value_or(0) / id_step;
    std::vector<std::pair<std::int64_t, std::string_view>> unused;
    for (const auto& [word, change] : changes) {
        const auto letters = letters_of(word);
        if (!is_listed(letters)) {
            continue;
        }
        std::int64_t id = 0;
        auto uses = change;
        if (auto rows = find_.query(word); rows.next()) {
            id = rows.integer(0);
            uses += rows.integer(1);
        }
        if (id == 0 && uses > 0) {
            id = ++serial * id_step + std::ssize(letters);
            insert_.run(id, word, uses);
            insert_trigrams_.run(id, trigram_text(letters));
        } else if (uses > 0) {
            update_.run(id, uses);
        } else if (id != 0) {
            unused.emplace_back(id, word);
        }
    }
    // FTS5 writes a segment each time that a rowid is lower than the one before.
    std::ranges::sort(unused);
    for (const auto& [id, word] : unused) {
        delete_.run(id);
        delete_trigrams_.run(id, trigram_text(letters_of(word)));
    }
}

std::vector<Vocabulary::Candidate> Vocabulary::candidates(std::u32string_view letters) {
    std::unordered_map<std::int64_t, int> shared;
    for (const auto& trigram : trigrams_of(letters)) {
        const auto query = phrase(trigram);
        for (auto rows = with_trigram_.query(query); rows.next();) {
            ++shared[rows.integer(0)];
        }
    }
    std::vector<Candidate> all;
    for (const auto& [id, count] : shared) {
        // Dice's coefficient. A padded word has two trigrams more than it has letters.
        const auto total = std::ssize(letters) + id % id_step + 4;
        all.push_back({id, 2.0 * count / static_cast<double>(total)});
    }
    if (all.size() > max_candidates) {
        // Ties all stay, so that the result does not depend on the order of earlier writes.
        const auto last = all.begin() + max_candidates;
        std::ranges::nth_element(all, last, std::greater{}, &Candidate::overlap);
        std::erase_if(
            all, [threshold = last->overlap](Candidate one) { return one.overlap < threshold; });
    }
    return all;
}

std::vector<Vocabulary::Variant> Vocabulary::variants(std::string_view word) {
    std::vector<Variant> found{{std::string(word), 1}};
    const auto letters = letters_of(word);
    if (!is_listed(letters)) {
        return found;
    }
    for (const auto [id, overlap] : candidates(letters)) {
        auto rows = word_.query(id);
        if (!rows.next() || rows.bytes(0) == word) {
            continue;
        }
        // The overlap admits the beginning of a long word, which is many edits away from it.
        const auto score = std::max(similarity(letters, letters_of(rows.bytes(0))),
                                    std::min(overlap, min_similarity));
        if (score >= min_similarity) {
            found.push_back({std::string(rows.bytes(0)), score});
        }
    }
    std::ranges::sort(found, [](const Variant& a, const Variant& b) {
        return std::tie(b.similarity, a.word) < std::tie(a.similarity, b.word);
    });
    found.resize(std::min(found.size(), max_variants));
    return found;
}

}  // namespace sheaf::sqlite
