// Base64, the usual form of a backend's binary values in JSON.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::plugin {
namespace detail {

inline constexpr std::string_view base64_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

}  // namespace detail

/// Appends `bytes` in the standard alphabet, with padding.
inline void append_base64(std::string& out, std::string_view bytes) {
    for (std::size_t at = 0; at < bytes.size(); at += 3) {
        const auto chunk = bytes.substr(at, 3);
        unsigned bits = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            bits = bits << 8U | (i < chunk.size() ? static_cast<unsigned char>(chunk[i]) : 0U);
        }
        for (std::size_t i = 0; i < 4; ++i) {
            out += i <= chunk.size() ? detail::base64_digits[bits >> (18 - 6 * i) & 63U] : '=';
        }
    }
}

/// The bytes; nothing unless `text` is exactly what `append_base64` would give.
inline std::optional<std::string> decode_base64(std::string_view text) {
    std::string bytes;
    std::size_t bits = 0;
    unsigned count = 0;
    for (const char c : text.substr(0, text.find('='))) {
        bits = bits << 6U | (detail::base64_digits.find(c) & 63U);
        count += 6;
        if (count >= 8) {
            count -= 8;
            bytes += static_cast<char>(bits >> count);
        }
    }
    std::string again;
    append_base64(again, bytes);
    return again == text ? std::optional(bytes) : std::nullopt;
}

}  // namespace sheaf::plugin
