// Bytes and UUIDs as hex digits, by default in lower case. Not part of the API.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

namespace sheaf::detail {

inline constexpr std::string_view hex_digits = "0123456789abcdef";

inline std::string encode_hex(std::string_view bytes, std::string_view digits = hex_digits) {
    std::string text;
    for (const char c : bytes) {
        const auto byte = static_cast<unsigned char>(c);
        text += {digits[byte >> 4U], digits[byte & 15U]};
    }
    return text;
}

/// Passes over whatever is no digit, such as a UUID's dashes, and over a last digit that is alone.
inline std::string decode_hex(std::string_view text) {
    std::string bytes;
    std::size_t pending = 1;
    for (const char c : text) {
        if (const auto digit = hex_digits.find(c); digit != std::string_view::npos) {
            pending = (pending << 4U) | digit;
        }
        if (pending > 255) {
            bytes += static_cast<char>(std::exchange(pending, 1) & 255U);
        }
    }
    return bytes;
}

/// The usual 36 characters of a UUID, from its 32 digits.
inline std::string with_uuid_dashes(std::string digits) {
    for (const std::size_t at : {8U, 13U, 18U, 23U}) {
        digits.insert(at, 1, '-');
    }
    return digits;
}

/// How much of `text` could begin a UUID in that form.
inline std::size_t uuid_prefix_size(std::string_view text) {
    constexpr std::string_view shape = "00000000-0000-0000-0000-000000000000";
    std::size_t size = 0;
    while (size < text.size() && size < shape.size() &&
           (shape[size] == '-' ? text[size] == '-'
                               : hex_digits.find(text[size]) != std::string_view::npos)) {
        ++size;
    }
    return size;
}

inline bool is_uuid_text(std::string_view text) {
    return text.size() == 36 && uuid_prefix_size(text) == text.size();
}

}  // namespace sheaf::detail
