#include "structures/text/spelling.hpp"

#include <sheaf/sdk/edit_distance.hpp>
#include <sheaf/sdk/json_text.hpp>

#include <algorithm>
#include <bit>

namespace sheaf::sqlite {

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

double similarity(std::u32string_view a, std::u32string_view b) {
    const auto longer = std::max({a.size(), b.size(), std::size_t{1}});
    return 1 - static_cast<double>(detail::edit_distance(a, b)) / static_cast<double>(longer);
}

}  // namespace sheaf::sqlite
