#include "db/names.hpp"

#include <charconv>

namespace sheaf::sqlite {

std::string escape_name(std::string_view text) {
    constexpr std::string_view hex = "0123456789ABCDEF";
    std::string escaped;
    for (const char c : text) {
        if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '_' || c == '-' || c == '.') {
            escaped += c;
        } else {
            const auto byte = static_cast<unsigned char>(c);
            escaped += {'%', hex[byte >> 4U], hex[byte & 0xFU]};
        }
    }
    return escaped;
}

std::string unescape_name(std::string_view escaped) {
    std::string text;
    for (std::size_t at = 0; at < escaped.size(); ++at) {
        if (escaped[at] == '%' && at + 2 < escaped.size()) {
            unsigned byte = 0;
            std::from_chars(escaped.data() + at + 1, escaped.data() + at + 3, byte, 16);
            text += static_cast<char>(byte);
            at += 2;
        } else {
            text += escaped[at];
        }
    }
    return text;
}

std::string table_name(std::string_view collection, std::string_view role) {
    return "sheaf:" + escape_name(collection) + ":" + std::string(role);
}

std::string identifier(std::string_view name) {
    std::string quoted = "\"";
    for (const char c : name) {
        quoted.append(c == '"' ? 2 : 1, c);
    }
    return quoted + '"';
}

}  // namespace sheaf::sqlite
