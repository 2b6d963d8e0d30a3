#include "mapped/base64.hpp"

#include <cstddef>

namespace sheaf::sqlite {
namespace {

constexpr std::string_view alphabet =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

}  // namespace

void append_base64(std::string& out, std::string_view bytes) {
    for (std::size_t at = 0; at < bytes.size(); at += 3) {
        const auto chunk = bytes.substr(at, 3);
        unsigned bits = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            bits = bits << 8U | (i < chunk.size() ? static_cast<unsigned char>(chunk[i]) : 0U);
        }
        for (std::size_t i = 0; i < 4; ++i) {
            out += i <= chunk.size() ? alphabet[bits >> (18 - 6 * i) & 63U] : '=';
        }
    }
}

std::optional<std::string> decode_base64(std::string_view text) {
    std::string bytes;
    std::size_t bits = 0;
    unsigned count = 0;
    for (const char c : text.substr(0, text.find('='))) {
        bits = bits << 6U | (alphabet.find(c) & 63U);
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

}  // namespace sheaf::sqlite
