// Scanning, encoding and decoding behind <sheaf/json.hpp>. Not part of the API.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <string>
#include <string_view>

namespace sheaf::detail {

constexpr bool is_json_space(char c) noexcept {
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

constexpr std::size_t skip_space(std::string_view text, std::size_t at) noexcept {
    while (at < text.size() && is_json_space(text[at])) {
        ++at;
    }
    return at;
}

/// The position just past the string that opens at `at`.
constexpr std::size_t skip_string(std::string_view text, std::size_t at) noexcept {
    for (auto end = text.find('"', at + 1); end != std::string_view::npos;
         end = text.find('"', end + 1)) {
        std::size_t backslashes = 0;
        while (text[end - 1 - backslashes] == '\\') {
            ++backslashes;
        }
        if (backslashes % 2 == 0) {
            return end + 1;
        }
    }
    return text.size();
}

/// The position just past the value that starts at `at`.
constexpr std::size_t skip_value(std::string_view text, std::size_t at) noexcept {
    std::size_t depth = 0;
    while (at < text.size()) {
        const char c = text[at];
        const bool closes = c == '}' || c == ']';
        if (depth == 0 && (closes || c == ',' || is_json_space(c))) {
            break;
        }
        at = c == '"' ? skip_string(text, at) : at + 1;
        if (c == '{' || c == '[') {
            ++depth;
        } else if (closes ? --depth == 0 : (c == '"' && depth == 0)) {
            break;
        }
    }
    return at;
}

inline void append_utf8(std::string& out, std::uint32_t point) {
    if (point < 0x80) {
        out += static_cast<char>(point);
        return;
    }
    unsigned tail = 1;
    tail += point >= 0x800 ? 1 : 0;
    tail += point >= 0x10000 ? 1 : 0;
    out += static_cast<char>((0xFF80U >> tail) | (point >> (6 * tail)));
    while (tail-- > 0) {
        out += static_cast<char>(0x80U | ((point >> (6 * tail)) & 0x3FU));
    }
}

/// The control characters that have a short escape, and the letter of each.
inline constexpr std::string_view escaped_controls = "\b\f\n\r\t";
inline constexpr std::string_view escape_letters = "bfnrt";

constexpr bool must_escape(char c) noexcept {
    return c == '"' || c == '\\' || static_cast<unsigned char>(c) < 0x20;
}

inline void append_escape(std::string& out, char c, std::string_view short_escapes) {
    constexpr std::string_view hex = "0123456789abcdef";
    const auto byte = static_cast<unsigned char>(c);
    const auto control = escaped_controls.find(c);
    out += '\\';
    if (byte >= 0x20) {
        out += c;
    } else if (control != std::string_view::npos &&
               short_escapes.find(c) != std::string_view::npos) {
        out += escape_letters[control];
    } else {
        out += {'u', '0', '0', hex[byte >> 4U], hex[byte & 0xFU]};
    }
}

/// Takes the digits of one \u escape off the front of `rest`.
inline std::uint32_t take_hex(std::string_view& rest) noexcept {
    const auto digits = std::min<std::size_t>(4, rest.size());
    std::uint32_t unit = 0;
    std::from_chars(rest.data(), rest.data() + digits, unit, 16);
    rest.remove_prefix(digits);
    return unit;
}

/// Decodes what stands between the quotes of a JSON string.
inline std::string unescape(std::string_view rest) {
    std::string out;
    for (auto at = rest.find('\\'); at != std::string_view::npos && at + 1 < rest.size();
         at = rest.find('\\')) {
        out += rest.substr(0, at);
        const char letter = rest[at + 1];
        rest.remove_prefix(at + 2);
        if (letter != 'u') {
            const auto control = escape_letters.find(letter);
            out += control == std::string_view::npos ? letter : escaped_controls[control];
            continue;
        }
        auto point = take_hex(rest);
        if ((point & 0xFC00U) == 0xD800 && rest.starts_with("\\u")) {
            rest.remove_prefix(2);
            point = 0x10000 + ((point & 0x3FFU) << 10U) + (take_hex(rest) & 0x3FFU);
        }
        append_utf8(out, point);
    }
    out += rest;
    return out;
}

/// `name` as one part of a JSON Pointer, with its slash.
inline std::string pointer_part(std::string_view name) {
    std::string part = "/";
    for (const char c : name) {
        if (c == '~' || c == '/') {
            part += c == '~' ? "~0" : "~1";
        } else {
            part += c;
        }
    }
    return part;
}

}  // namespace sheaf::detail
