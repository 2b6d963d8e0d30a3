#include "structures/text/spelling.hpp"

#include <sheaf/sdk/json_text.hpp>

#include <algorithm>
#include <bit>
#include <numeric>

namespace sheaf::sqlite {
namespace {

/// The optimal string alignment distance.
std::size_t edits_between(std::u32string_view a, std::u32string_view b) {
    std::vector<std::size_t> before_last(b.size() + 1);
    std::vector<std::size_t> last(b.size() + 1);
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(last.begin(), last.end(), std::size_t{0});
    for (std::size_t i = 1; i <= a.size(); ++i) {
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const auto replaced = last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
            row[j] = std::min({last[j] + 1, row[j - 1] + 1, replaced});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], before_last[j - 2] + 1);
            }
        }
        before_last.swap(last);
        last.swap(row);
    }
    return last.back();
}

}  // namespace

std::u32string letters_of(std::string_view words) {
    std::u32string letters;
    for (const char c : words) {
        const auto byte = static_cast<unsigned char>(c);
        const auto high_bits = std::countl_one(byte);
        if (high_bits == 1 && !letters.empty()) {
            letters.back() = (letters.back() << 6U) | (byte & 0x3FU);
        } else if (c != ' ') {
            letters += static_cast<char32_t>(byte & (0x7FU >> high_bits));
        }
    }
    return letters;
}

std::vector<std::string> trigrams_of(std::u32string_view word) {
    const auto padded = U"__" + std::u32string(word) + U"__";
    std::vector<std::string> trigrams(padded.size() - 2);
    for (std::size_t i = 0; i < trigrams.size(); ++i) {
        for (const auto letter : std::u32string_view(padded).substr(i, 3)) {
            detail::append_utf8(trigrams[i], letter);
        }
    }
    std::ranges::sort(trigrams);
    trigrams.erase(std::unique(trigrams.begin(), trigrams.end()), trigrams.end());
    return trigrams;
}

double likeness(std::u32string_view a, std::u32string_view b) {
    const auto longer = std::max({a.size(), b.size(), std::size_t{1}});
    return 1 - static_cast<double>(edits_between(a, b)) / static_cast<double>(longer);
}

}  // namespace sheaf::sqlite
