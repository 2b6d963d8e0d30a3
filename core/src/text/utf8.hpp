// Checks and repairs of UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace sheaf::detail {

/// The general case of `is_utf8`.
bool validate_utf8(std::string_view text) noexcept;

inline bool is_utf8(std::string_view text) noexcept {
    // Most texts are short keys in ASCII, and for those the call would be most of the cost.
    unsigned bits = 0;
    for (const char c : text) {
        bits |= static_cast<unsigned char>(c);
    }
    return bits < 0x80 || validate_utf8(text);
}

/// `text` if it is UTF-8, and otherwise with a question mark for each byte that is not ASCII.
std::string as_utf8(std::string text);

}  // namespace sheaf::detail
