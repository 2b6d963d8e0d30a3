#include "mapped/uuid.hpp"

#include <utility>

namespace sheaf::sqlite {
namespace {

constexpr std::string_view uuid_digits = "0123456789abcdef";

bool is_uuid_hex(std::string_view text) {
    return text.size() == 32 && text.find_first_not_of(uuid_digits) == std::string_view::npos;
}

std::string with_dashes(std::string hex) {
    for (const std::size_t at : {8U, 13U, 18U, 23U}) {
        hex.insert(at, 1, '-');
    }
    return hex;
}

}  // namespace

std::optional<Value> stored_uuid(Column::Type type, std::string_view text) {
    std::string hex(text);
    std::erase(hex, '-');
    if (!is_uuid_hex(hex) || with_dashes(hex) != text) {
        return std::nullopt;
    }
    if (type == Column::Type::uuid) {
        return hex;
    }
    std::string bytes;
    for (std::size_t at = 0; at < hex.size(); at += 2) {
        bytes += static_cast<char>(uuid_digits.find(hex[at]) << 4U | uuid_digits.find(hex[at + 1]));
    }
    return OwnedBlob{std::move(bytes)};
}

std::optional<std::string> uuid_text(Column::Type type, sqlite3_value* value) {
    if (sqlite3_value_type(value) != (type == Column::Type::uuid ? SQLITE_TEXT : SQLITE_BLOB)) {
        return std::nullopt;
    }
    std::string hex;
    if (type == Column::Type::uuid) {
        hex = bytes_of(value);
    } else {
        for (const char c : bytes_of(value)) {
            const auto byte = static_cast<unsigned char>(c);
            hex += {uuid_digits[byte >> 4U], uuid_digits[byte & 15U]};
        }
    }
    return is_uuid_hex(hex) ? std::optional(with_dashes(std::move(hex))) : std::nullopt;
}

}  // namespace sheaf::sqlite
