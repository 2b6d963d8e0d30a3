#include "structures/text/words.hpp"

#include <sheaf/json.hpp>

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <iterator>
#include <span>
#include <utility>

namespace sheaf::sqlite {
namespace {

using Point = utf8proc_int32_t;
using Range = std::pair<Point, Point>;

// Marks that writers add or omit at will: accents, and the vowel points of Hebrew and Arabic.
// The marks of other scripts spell the word, and stay.
constexpr auto accents = std::to_array<Range>({{0x0300, 0x036F},
                                               {0x0483, 0x0489},
                                               {0x0591, 0x05C7},
                                               {0x0610, 0x061A},
                                               {0x064B, 0x065F},
                                               {0x0670, 0x0670},
                                               {0x06D6, 0x06ED},
                                               {0x1AB0, 0x1AFF},
                                               {0x1DC0, 0x1DFF},
                                               {0x20D0, 0x20FF},
                                               {0xFE20, 0xFE2F}});

// Hangul has spaces, but joins particles to its words.
constexpr auto unspaced = std::to_array<Range>({{0x0E00, 0x0EFF},      // Thai, Lao
                                                {0x1000, 0x109F},      // Myanmar
                                                {0x1780, 0x17FF},      // Khmer
                                                {0x3000, 0x9FFF},      // kana, Han
                                                {0xA000, 0xA48F},      // Yi
                                                {0xAC00, 0xD7AF},      // Hangul
                                                {0xF900, 0xFAFF},      // Han
                                                {0xFF66, 0xFF9F},      // half-width kana
                                                {0x20000, 0x3FFFF}});  // Han

// Letters that readers take for accented ones, though Unicode does not decompose them.
constexpr auto plain_letters = std::to_array<std::pair<Point, std::string_view>>({{U'æ', "ae"},
                                                                                  {U'ð', "d"},
                                                                                  {U'ø', "o"},
                                                                                  {U'đ', "d"},
                                                                                  {U'ħ', "h"},
                                                                                  {U'ı', "i"},
                                                                                  {U'ł', "l"},
                                                                                  {U'œ', "oe"}});

constexpr Point arabic_tatweel = 0x0640;
constexpr Point breve = 0x0306;
constexpr Point cyrillic_i = 0x0438;

bool is_in(std::span<const Range> ranges, Point point) {
    return std::ranges::any_of(
        ranges, [point](Range range) { return point >= range.first && point <= range.second; });
}

enum class Role : std::uint8_t { separator, letter, mark, word };

Role role_of(Point point) {
    // Unicode calls these apostrophes letters, but people type them as '.
    if (point >= 0x02B9 && point <= 0x02BF) {
        return Role::separator;
    }
    const auto category = utf8proc_category(point);
    if (category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ME) {
        return Role::mark;
    }
    // A character that is newer than the library's tables is most likely a letter.
    if (category <= UTF8PROC_CATEGORY_NO || category == UTF8PROC_CATEGORY_CO) {
        return is_in(unspaced, point) ? Role::word : Role::letter;
    }
    return category == UTF8PROC_CATEGORY_SO ? Role::word : Role::separator;
}

void append_unaccented(std::vector<Point>& points, Point point) {
    // The Cyrillic short i is a letter of its own.
    const bool spells = point == breve && !points.empty() && points.back() == cyrillic_i;
    if (point == arabic_tatweel ||
        (!spells && is_in(accents, point) && role_of(point) == Role::mark)) {
        return;
    }
    for (const auto& [letter, plain] : plain_letters) {
        if (letter == point) {
            points.insert(points.end(), plain.begin(), plain.end());
            return;
        }
    }
    points.push_back(point);
}

void append_folded(std::vector<Point>& points, Point point) {
    constexpr auto options = static_cast<utf8proc_option_t>(UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT |
                                                            UTF8PROC_CASEFOLD | UTF8PROC_IGNORE);
    // Unicode promises that nothing decomposes into more than 18.
    std::array<Point, 32> parts{};
    const auto count = std::clamp<utf8proc_ssize_t>(
        utf8proc_decompose_char(point, parts.data(), std::ssize(parts), options, nullptr), 0,
        std::ssize(parts));
    // A sign such as the trade mark's decomposes into letters, which must not join a word.
    const bool apart = count > 1 && utf8proc_category(point) == UTF8PROC_CATEGORY_SO;
    points.insert(points.end(), apart ? 1 : 0, ' ');
    for (const auto part : std::span(parts.data(), static_cast<std::size_t>(count))) {
        append_unaccented(points, part);
    }
    points.insert(points.end(), apart ? 1 : 0, ' ');
}

std::vector<Point> folded(std::string_view text) {
    std::vector<Point> points;
    points.reserve(text.size());
    while (!text.empty()) {
        Point point = 0;
        const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                           std::ssize(text), &point);
        append_folded(points, size > 0 ? point : ' ');
        text.remove_prefix(size > 0 ? static_cast<std::size_t>(size) : 1);
    }
    const auto count =
        utf8proc_normalize_utf32(points.data(), std::ssize(points), UTF8PROC_COMPOSE);
    points.resize(static_cast<std::size_t>(std::max<utf8proc_ssize_t>(count, 0)));
    return points;
}

// These two leave a space behind each word, the last one too.

void append_ascii_words(std::string& out, std::string_view text) {
    for (const char c : text) {
        if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) {
            out += c;
        } else if (c >= 'A' && c <= 'Z') {
            out += static_cast<char>(c - 'A' + 'a');
        } else if (!out.empty() && out.back() != ' ') {
            out += ' ';
        }
    }
    if (!out.empty() && out.back() != ' ') {
        out += ' ';
    }
}

void append_unicode_words(std::string& out, std::string_view text, char joiner) {
    auto previous = Role::separator;
    for (const auto point : folded(text)) {
        auto role = role_of(point);
        if (role == Role::mark) {
            role = previous;
        } else if (previous == Role::word) {
            out += role == Role::word ? joiner : ' ';
        } else if (previous == Role::letter && role != Role::letter) {
            out += ' ';
        }
        if (role != Role::separator) {
            detail::append_utf8(out, static_cast<std::uint32_t>(point));
        }
        previous = role;
    }
    if (previous != Role::separator) {
        out += ' ';
    }
}

void append_words(std::string& out, std::string_view text, char joiner) {
    if (std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; })) {
        append_ascii_words(out, text);
    } else {
        append_unicode_words(out, text, joiner);
    }
}

}  // namespace

std::string words_of_text(std::string_view text, char joiner) {
    std::string words;
    append_words(words, text, joiner);
    if (!words.empty()) {
        words.pop_back();
    }
    return words;
}

std::string words_of_item(std::string_view json) {
    std::string words;
    words.reserve(json.size());
    for (auto open = json.find('"'); open != std::string_view::npos; open = json.find('"')) {
        const auto end = detail::skip_string(json, open);
        const auto inner = json.substr(open + 1, end - open - 2);
        json.remove_prefix(detail::skip_space(json, end));
        if (json.starts_with(':')) {
            continue;
        }
        const auto before = words.size();
        if (inner.find('\\') == std::string_view::npos) {
            append_words(words, inner, ' ');
        } else {
            append_words(words, detail::unescape(inner), ' ');
        }
        if (words.size() != before) {
            words += string_gap;
            words += ' ';
        }
    }
    if (!words.empty()) {
        words.resize(words.size() - string_gap.size() - 2);
    }
    return words;
}

bool extends_unspaced_run(char32_t character) {
    const auto point = static_cast<Point>(character);
    const auto role = role_of(point);
    return role == Role::mark || (role == Role::word && is_in(unspaced, point));
}

std::vector<std::string_view> unspaced_runs(std::string_view text) {
    std::vector<std::string_view> runs;
    bool in_run = false;
    while (!text.empty()) {
        Point point = 0;
        const auto read = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                           std::ssize(text), &point);
        const auto size = read > 0 ? static_cast<std::size_t>(read) : 1;
        if (read <= 1 || !extends_unspaced_run(static_cast<char32_t>(point))) {
            in_run = false;
        } else if (in_run) {
            runs.back() = {runs.back().data(), runs.back().size() + size};
        } else if (role_of(point) != Role::mark) {
            runs.push_back(text.substr(0, size));
            in_run = true;
        }
        text.remove_prefix(size);
    }
    return runs;
}

std::vector<std::string_view> split(std::string_view words, char separator) {
    std::vector<std::string_view> parts;
    while (!words.empty()) {
        const auto end = std::min(words.find(separator), words.size());
        parts.push_back(words.substr(0, end));
        words.remove_prefix(std::min(end + 1, words.size()));
    }
    return parts;
}

}  // namespace sheaf::sqlite
