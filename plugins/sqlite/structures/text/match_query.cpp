#include "structures/text/match_query.hpp"

#include "structures/text/words.hpp"

#include <sheaf/error.hpp>

#include <algorithm>
#include <set>

namespace sheaf::sqlite {
namespace {

// FTS5 keeps a cursor open for each, and visits all of them for every match.
constexpr std::size_t max_search_words = 1024;

constexpr std::string_view blanks{" \t\r\n\0", 5};

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool is_bareword(char c) {
    return static_cast<unsigned char>(c) >= 0x80 || is_digit(c) || c == '_' ||
           (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

std::string_view skip_blanks(std::string_view text) {
    return text.substr(std::min(text.find_first_not_of(blanks), text.size()));
}

/// The size of the string, bareword or punctuation mark that `text` starts with.
std::size_t token_size(std::string_view text) {
    if (text.front() != '"') {
        const auto end = std::ranges::find_if_not(text, is_bareword);
        return std::max<std::size_t>(static_cast<std::size_t>(end - text.begin()), 1);
    }
    std::size_t size = 0;
    // A doubled quote reads as one string that follows another.
    while (text.substr(size).starts_with('"')) {
        const auto close = text.find('"', size + 1);
        if (close == std::string_view::npos) {
            throw Error(ErrorCode::bad_request, "fts5: unterminated string");
        }
        size = close + 1;
    }
    return size;
}

}  // namespace

void check_word_count(std::size_t count) {
    if (count > max_search_words) {
        throw Error(ErrorCode::too_large,
                    "the search text has more than " + std::to_string(max_search_words) + " words");
    }
}

std::string phrase(std::string_view words) {
    return '"' + std::string(words) + '"';
}

std::string plain_query(std::string_view text) {
    constexpr char joiner = '+';
    const auto words = words_of_text(text, joiner);
    std::set<std::string> phrases;
    for (const auto run : split(words)) {
        // Where a script shows no word boundaries, each pair of neighbours may be a word.
        const auto characters = split(run, joiner);
        if (characters.size() == 1) {
            phrases.insert(phrase(run));
        }
        for (std::size_t i = 1; i < characters.size(); ++i) {
            phrases.insert(
                phrase(std::string(characters[i - 1]) + ' ' + std::string(characters[i])));
        }
        check_word_count(phrases.size());
    }
    std::string query;
    for (const auto& one : phrases) {
        query += (query.empty() ? "" : " OR ") + one;
    }
    return query;
}

std::string fts5_query(std::string_view text) {
    std::string query;
    std::string_view previous;
    std::size_t count = 0;
    for (text = skip_blanks(text); !text.empty();) {
        const auto token = text.substr(0, token_size(text));
        text = skip_blanks(text.substr(token.size()));
        const bool is_text = token.front() == '"' || is_bareword(token.front());
        const bool is_syntax = token == "AND" || token == "OR" || token == "NOT" ||
                               (token == "NEAR" && text.starts_with('(')) ||
                               (previous == "," && std::ranges::all_of(token, is_digit));
        if (is_text && !is_syntax) {
            const auto words = words_of_text(token);
            count += 1 + static_cast<std::size_t>(std::ranges::count(words, ' '));
            check_word_count(count);
            query += phrase(words);
        } else {
            query += token;
        }
        query += ' ';
        previous = token;
    }
    return query;
}

}  // namespace sheaf::sqlite
