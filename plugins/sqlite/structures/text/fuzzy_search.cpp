#include "structures/text/fuzzy_search.hpp"

#include "structures/text/match_query.hpp"
#include "structures/text/spelling.hpp"
#include "structures/text/unspaced_words.hpp"
#include "structures/text/words.hpp"

#include <algorithm>
#include <set>
#include <tuple>
#include <unordered_map>

namespace sheaf::sqlite {
namespace {

// How many documents beyond those asked for are compared with the whole text.
constexpr std::size_t extra_candidates = 200;
// That comparison is quadratic, and meant for names and titles.
constexpr std::size_t max_compared_letters = 256;
// The part of the score that only a string like the whole text can earn.
constexpr double whole_text_weight = 0.2;

struct Candidate {
    std::int64_t id = 0;
    double score = 0;
    /// Breaks ties, mostly in favour of short documents.
    double bm25 = 0;
    /// The last word of the text that it was found for, from 1.
    std::size_t word = 0;
    /// What `weigh_whole_words` has multiplied the score by.
    double weight = 1;
};

void keep_best(std::vector<Candidate>& candidates, std::size_t count) {
    const auto kept = std::min(count, candidates.size());
    std::ranges::partial_sort(candidates, candidates.begin() + static_cast<std::ptrdiff_t>(kept),
                              [](const Candidate& a, const Candidate& b) {
                                  return std::tie(b.score, b.bm25, a.id) <
                                         std::tie(a.score, a.bm25, b.id);
                              });
    candidates.resize(kept);
}

/// Scores each document by the share of the words' letters that it has in some spelling.
std::vector<Candidate> by_coverage(TextIndex& index, const std::set<std::string_view>& words) {
    std::unordered_map<std::int64_t, Candidate> found;
    std::size_t number = 0;
    double total = 0;
    for (const auto word : words) {
        ++number;
        const auto weight = static_cast<double>(letters_of(word).size());
        total += weight;
        for (const auto& variant : index.vocabulary().variants(word)) {
            for (const auto match : index.matches(phrase(variant.word))) {
                auto& candidate = found[match.id];
                if (candidate.word != number) {
                    candidate = {match.id, candidate.score + weight * variant.similarity,
                                 candidate.bm25 + match.score, number};
                }
            }
        }
    }
    std::vector<Candidate> candidates;
    candidates.reserve(found.size());
    for (auto& [id, candidate] : found) {
        candidate.score /= total;
        candidates.push_back(candidate);
    }
    return candidates;
}

/// In a script without spaces, coverage counts characters in any order. So where some document has
/// a word whole, those that do not lose part of their score.
void weigh_whole_words(TextIndex& index, std::string_view text,
                       std::vector<Candidate>& candidates) {
    const auto words = unspaced_words(text);
    if (words.empty()) {
        return;
    }
    std::unordered_map<std::int64_t, double> certainties;
    double highest = 0;
    for (const auto word : words) {
        for (const auto [id, certainty] : find_occurrences(index, word)) {
            highest = std::max(highest, certainties[id] += certainty);
        }
    }
    const auto base = static_cast<double>(words.size());
    for (auto& candidate : candidates) {
        const auto found = certainties.find(candidate.id);
        candidate.weight =
            (base + (found != certainties.end() ? found->second : 0)) / (base + highest);
        candidate.score *= candidate.weight;
    }
}

/// Spaces do not count, so this also finds words that a typo has joined or split.
double closest_string(std::string_view document, std::u32string_view text) {
    double best = 0;
    for (const auto words : split(document, string_gap.front())) {
        // A letter takes at most four bytes and a space.
        if (words.size() > 10 * text.size() + 2) {
            continue;
        }
        const auto letters = letters_of(words);
        if (letters.size() <= 2 * text.size()) {
            best = std::max(best, similarity(letters, text));
        }
    }
    return best;
}

}  // namespace

std::vector<Match> search_fuzzy(TextIndex& index, std::string_view text, std::size_t limit) {
    const auto folded = words_of_text(text);
    const auto parts = split(folded);
    const std::set<std::string_view> words(parts.begin(), parts.end());
    check_word_count(words.size());

    auto candidates = by_coverage(index, words);
    weigh_whole_words(index, text, candidates);
    keep_best(candidates, std::min(limit, candidates.size()) + extra_candidates);
    if (const auto letters = letters_of(folded); letters.size() <= max_compared_letters) {
        for (auto& candidate : candidates) {
            const auto whole =
                candidate.weight * closest_string(index.words(candidate.id).value_or(""), letters);
            const auto best = std::max(candidate.score, whole);
            candidate.score = best - whole_text_weight * (best - whole);
        }
    }
    keep_best(candidates, limit);

    std::vector<Match> matches;
    matches.reserve(candidates.size());
    for (const auto& candidate : candidates) {
        matches.push_back({candidate.id, candidate.score});
    }
    return matches;
}

}  // namespace sheaf::sqlite
