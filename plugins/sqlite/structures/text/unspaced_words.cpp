#include "structures/text/unspaced_words.hpp"

#include "structures/text/match_query.hpp"
#include "structures/text/words.hpp"

#include <sheaf/json.hpp>

#include <utf8proc.h>

#include <algorithm>
#include <string>

namespace sheaf::sqlite {
namespace {

// Each word costs a query. A text beyond these bounds is prose, which BM25 ranks well enough.
constexpr std::size_t max_unspaced_words = 32;
constexpr std::size_t max_unspaced_bytes = 512;

// What no word ends with: the leading vowels of Thai and Lao, and the signs that stack the next
// consonant in Khmer and Myanmar.
constexpr std::u32string_view never_last =
    U"\u0E40\u0E41\u0E42\u0E43\u0E44"
    U"\u0EC0\u0EC1\u0EC2\u0EC3\u0EC4\u17D2\u1039";
// What no word starts with: the trailing vowels of Thai and Lao, small kana, and the long vowel.
constexpr std::u32string_view never_first =
    U"\u0E30\u0E32\u0E33\u0E45\u0EB0\u0EB2\u0EB3"
    U"ゃゅょァィゥェォャュョー";
// These tie their consonant to the syllable before it: Thai's thanthakhat, and Myanmar's asat.
constexpr std::u32string_view closes_syllable = U"\u0E4C\u103A";

/// Takes the first character off the text; a space if there is none.
char32_t take_character(std::string_view& text) {
    utf8proc_int32_t point = 0;
    const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                       std::ssize(text), &point);
    if (size <= 0) {
        return U' ';
    }
    text.remove_prefix(static_cast<std::size_t>(size));
    return static_cast<char32_t>(point);
}

char32_t last_character(std::string_view text) {
    auto start = text.empty() ? 0 : text.size() - 1;
    while (start > 0 && (static_cast<unsigned char>(text[start]) & 0xC0U) == 0x80U) {
        --start;
    }
    text.remove_prefix(start);
    return take_character(text);
}

int certainty_between(std::string_view before, std::string_view after) {
    const auto previous = last_character(before);
    const auto next = take_character(after);
    if (!extends_unspaced_run(previous) && !extends_unspaced_run(next)) {
        return 3;
    }
    const auto category = utf8proc_category(static_cast<utf8proc_int32_t>(next));
    const bool is_cut = category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC ||
                        never_last.find(previous) != std::u32string_view::npos ||
                        never_first.find(next) != std::u32string_view::npos ||
                        closes_syllable.find(take_character(after)) != std::u32string_view::npos;
    return is_cut ? 1 : 2;
}

int certainty_in(std::string_view text, std::string_view word) {
    int best = 1;
    // The first byte is the same for a whole script, so the search is for the last one.
    for (auto end = text.find(word.back(), word.size() - 1);
         end != std::string_view::npos && best < 3; end = text.find(word.back(), end + 1)) {
        const auto start = end + 1 - word.size();
        if (text.substr(start, word.size()) == word) {
            best = std::max(best, certainty_between(text.substr(0, start), text.substr(end + 1)));
        }
    }
    return best;
}

}  // namespace

std::vector<std::string_view> unspaced_words(std::string_view text) {
    std::vector<std::string_view> words;
    for (const auto run : unspaced_runs(text)) {
        if (words.size() < max_unspaced_words && run.size() <= max_unspaced_bytes &&
            std::ranges::find(words, run) == words.end() && !words_of_text(run).empty()) {
            words.push_back(run);
        }
    }
    return words;
}

std::vector<Occurrence> find_occurrences(TextIndex& index, std::string_view word) {
    std::vector<Occurrence> found;
    const auto query = phrase(words_of_text(word));
    for (auto rows = index.items(query); rows.next();) {
        const auto item = rows.bytes(1);
        const bool has_escapes = item.find('\\') != std::string_view::npos;
        found.push_back({rows.integer(0), has_escapes ? certainty_in(detail::unescape(item), word)
                                                      : certainty_in(item, word)});
    }
    return found;
}

}  // namespace sheaf::sqlite
