#include "schema/words.hpp"

#include <algorithm>

namespace sheaf::graphql {
namespace {

constexpr bool is_capital(char c) noexcept {
    return c >= 'A' && c <= 'Z';
}

constexpr bool is_small_letter(char c) noexcept {
    return c >= 'a' && c <= 'z';
}

constexpr char small_letter(char c) noexcept {
    return is_capital(c) ? static_cast<char>(c - 'A' + 'a') : c;
}

}  // namespace

bool is_graphql_name(std::string_view text) noexcept {
    const auto starts = [](char c) { return is_capital(c) || is_small_letter(c) || c == '_'; };
    return !text.empty() && starts(text.front()) &&
           std::ranges::all_of(text, [&](char c) { return starts(c) || (c >= '0' && c <= '9'); });
}

Words words_of(std::string_view name) {
    Words words;
    for (std::size_t at = 0; at < name.size(); ++at) {
        if (name[at] == '_') {
            continue;
        }
        const char before = at > 0 ? name[at - 1] : '_';
        const bool small_follows = at + 1 < name.size() && is_small_letter(name[at + 1]);
        if (before == '_' || (is_capital(name[at]) && (!is_capital(before) || small_follows))) {
            words.emplace_back();
        }
        words.back() += small_letter(name[at]);
    }
    return words;
}

std::string folded(std::string_view name) {
    std::string text;
    for (const char c : name) {
        if (c != '_') {
            text += small_letter(c);
        }
    }
    return text;
}

bool is_among(std::string_view word, std::string_view choices) noexcept {
    while (!choices.empty()) {
        const auto choice = choices.substr(0, choices.find(' '));
        if (choice == word) {
            return true;
        }
        choices.remove_prefix(std::min(choice.size() + 1, choices.size()));
    }
    return false;
}

bool has_word(std::string_view name, std::string_view choices) {
    return std::ranges::any_of(words_of(name),
                               [&](const std::string& word) { return is_among(word, choices); });
}

}  // namespace sheaf::graphql
