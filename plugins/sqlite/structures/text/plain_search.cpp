#include "structures/text/plain_search.hpp"

#include "structures/text/match_query.hpp"
#include "structures/text/unspaced_words.hpp"

#include <algorithm>
#include <tuple>

namespace sheaf::sqlite {
namespace {

double best_score(const std::vector<Match>& matches) {
    return matches.empty() ? 0 : std::ranges::max(matches, {}, &Match::score).score;
}

}  // namespace

std::vector<Match> search_plain(TextIndex& index, std::string_view text, std::int64_t limit) {
    const auto query = plain_query(text);
    const auto words = unspaced_words(text);
    if (words.empty()) {
        return index.search(query, limit);
    }
    auto matches = index.matches(query);
    const auto best_of_all = best_score(matches);
    for (const auto word : words) {
        const auto occurrences = find_occurrences(index, word);
        if (occurrences.empty()) {
            continue;
        }
        // Each step of certainty is worth the most that the word's parts earn in any document.
        const auto parts = plain_query(word);
        const auto step = parts == query ? best_of_all : best_score(index.search(parts, 1));
        for (const auto [id, certainty] : occurrences) {
            const auto match = std::ranges::lower_bound(matches, id, {}, &Match::id);
            if (match != matches.end() && match->id == id) {
                match->score += step * certainty;
            }
        }
    }
    const auto count =
        limit < 0 ? std::ssize(matches) : std::min<std::int64_t>(limit, std::ssize(matches));
    std::ranges::partial_sort(matches, matches.begin() + count, [](const Match& a, const Match& b) {
        return std::tie(b.score, a.id) < std::tie(a.score, b.id);
    });
    matches.resize(static_cast<std::size_t>(count));
    return matches;
}

}  // namespace sheaf::sqlite
