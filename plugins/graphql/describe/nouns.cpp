#include "describe/nouns.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace sheaf::graphql::describe {
namespace {

constexpr std::string_view reading_words =
    "get find fetch read retrieve query list all one many unique single connection collection "
    "page paged paginated batch";

Words::iterator qualifier_in(Words& words, std::ptrdiff_t from) {
    return std::find_if(words.begin() + from, words.end(),
                        [](const std::string& word) { return is_among(word, "by of for"); });
}

std::string inflected(std::string_view noun) {
    constexpr std::array<std::pair<std::string_view, std::string_view>, 6> irregular{
        {{"person", "people"},
         {"child", "children"},
         {"shelf", "shelves"},
         {"quiz", "quizzes"},
         {"hero", "heroes"},
         {"sis", "ses"}}};
    const auto with_end = [&](std::size_t dropped, std::string_view end) {
        return std::string(noun.substr(0, noun.size() - dropped)).append(end);
    };
    for (const auto& [one, many] : irregular) {
        if (noun.ends_with(one)) {
            return with_end(one.size(), many);
        }
    }
    if (noun.size() > 1 && noun.ends_with('y') &&
        !is_among(noun.substr(noun.size() - 2), "ay ey oy uy")) {
        return with_end(1, "ies");
    }
    const bool hisses =
        noun.ends_with('s') || noun.ends_with('x') || noun.ends_with("ch") || noun.ends_with("sh");
    return with_end(0, hisses ? "es" : "s");
}

bool is_plural_of(std::string_view many, std::string_view one) {
    return many.size() > one.size() - 1 && many.front() == one.front() &&
           (many == inflected(one) || many == std::string(one) + 's');
}

}  // namespace

std::string joined(std::span<const std::string> parts, std::string_view separator) {
    std::string text;
    for (const auto& part : parts) {
        text.append(&part == parts.data() ? "" : separator).append(part);
    }
    return text;
}

bool all_among(const Words& words, std::string_view choices) {
    return std::ranges::all_of(words, [&](const auto& word) { return is_among(word, choices); });
}

bool any_among(const Words& words, std::string_view choices) {
    return std::ranges::any_of(words, [&](const auto& word) { return is_among(word, choices); });
}

std::string plural(std::string_view noun) {
    const bool has_plural_end = noun.ends_with('s') && !noun.ends_with("ss") &&
                                !noun.ends_with("us") && !noun.ends_with("is");
    return has_plural_end || is_among(noun, "people children data media staff") ? std::string(noun)
                                                                                : inflected(noun);
}

bool same_noun(std::string_view one, std::string_view other) {
    return !one.empty() && !other.empty() &&
           (one == other || is_plural_of(one, other) || is_plural_of(other, one));
}

Words noun_of_type(std::string_view name) {
    auto words = words_of(name);
    if (words.size() > 1 && is_among(words.back(), "type node object model entity dto gql")) {
        words.pop_back();
    }
    return words;
}

Words noun_of_query(std::string_view name) {
    auto words = words_of(name);
    words.erase(qualifier_in(words, words.empty() ? 0 : 1), words.end());
    while (words.size() > 1 && is_among(words.front(), reading_words)) {
        words.erase(words.begin());
    }
    while (words.size() > 1 && is_among(words.back(), reading_words)) {
        words.pop_back();
    }
    return words;
}

bool Phrase::only_reads() const {
    return all_among(frame, reading_words);
}

std::optional<Phrase> phrase_around(std::string_view name, std::string_view noun) {
    auto words = words_of(name);
    for (auto first = words.begin(); first != words.end(); ++first) {
        std::string run;
        for (auto last = first; last != words.end(); ++last) {
            run += *last;
            if (!same_noun(run, noun)) {
                continue;
            }
            const auto at = first - words.begin();
            words.erase(first, last + 1);
            const auto mark = qualifier_in(words, at);
            return Phrase{{words.begin(), mark},
                          mark == words.end() ? "" : joined({mark + 1, words.end()}),
                          is_plural_of(run, noun)};
        }
    }
    return std::nullopt;
}

}  // namespace sheaf::graphql::describe
