#include "text/utf8.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace sheaf::detail {

// The table of well-formed byte sequences is in chapter 3 of the Unicode Standard.
bool validate_utf8(std::string_view text) noexcept {
    const auto is_in = [text](std::size_t at, unsigned least = 0x80, unsigned most = 0xBF) {
        return at < text.size() && static_cast<unsigned char>(text[at]) - least <= most - least;
    };
    for (std::size_t at = 0; at < text.size();) {
        const unsigned first = static_cast<unsigned char>(text[at]);
        if (first < 0x80) {
            std::uint64_t eight = UINT64_MAX;
            if (text.size() - at >= sizeof eight) {
                std::memcpy(&eight, text.data() + at, sizeof eight);
            }
            at += (eight & 0x8080'8080'8080'8080) == 0 ? sizeof eight : 1;
        } else if (is_in(at, 0xC2, 0xDF) && is_in(at + 1)) {
            at += 2;
        } else if (is_in(at, 0xE0, 0xEF) &&
                   is_in(at + 1, first == 0xE0 ? 0xA0 : 0x80, first == 0xED ? 0x9F : 0xBF) &&
                   is_in(at + 2)) {
            at += 3;
        } else if (is_in(at, 0xF0, 0xF4) &&
                   is_in(at + 1, first == 0xF0 ? 0x90 : 0x80, first == 0xF4 ? 0x8F : 0xBF) &&
                   is_in(at + 2) && is_in(at + 3)) {
            at += 4;
        } else {
            return false;
        }
    }
    return true;
}

std::string as_utf8(std::string text) {
    if (!is_utf8(text)) {
        std::ranges::replace_if(
            text, [](char c) { return static_cast<unsigned char>(c) >= 0x80; }, '?');
    }
    return text;
}

}  // namespace sheaf::detail
