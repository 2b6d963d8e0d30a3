#include "mapped/uuid.hpp"

#include <sheaf/sdk/hex.hpp>

#include <utility>

namespace sheaf::sqlite {

std::optional<Value> stored_uuid(Column::Type type, std::string_view text) {
    if (!detail::is_uuid_text(text)) {
        return std::nullopt;
    }
    auto bytes = detail::decode_hex(text);
    if (type == Column::Type::uuid) {
        return detail::encode_hex(bytes);
    }
    return OwnedBlob{std::move(bytes)};
}

std::optional<std::string> uuid_text(Column::Type type, sqlite3_value* value) {
    const bool holds_digits = type == Column::Type::uuid;
    if (sqlite3_value_type(value) != (holds_digits ? SQLITE_TEXT : SQLITE_BLOB)) {
        return std::nullopt;
    }
    auto digits = holds_digits ? std::string(bytes_of(value)) : detail::encode_hex(bytes_of(value));
    if (digits.size() != 32 || digits.find_first_not_of(detail::hex_digits) != std::string::npos) {
        return std::nullopt;
    }
    return detail::with_uuid_dashes(std::move(digits));
}

}  // namespace sheaf::sqlite
