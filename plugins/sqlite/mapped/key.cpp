#include "mapped/key.hpp"

#include "mapped/cell.hpp"
#include "mapped/uuid.hpp"

#include <sheaf/sdk/base64.hpp>
#include <sheaf/sdk/from_chars.hpp>
#include <sheaf/sdk/keys.hpp>

#include <array>
#include <charconv>
#include <cmath>
#include <utility>

namespace sheaf::sqlite {
namespace {

// Within the range of integers there is no exponent, so that among numbers with equally many digits
// before the point, the keys sort as the numbers do.
std::string real_key(double number) {
    if (std::isinf(number)) {
        return number > 0 ? "Inf" : "-Inf";
    }
    std::array<char, 40> digits{};
    const auto size = std::abs(number);
    const auto format =
        size >= 1e-4 && size < 1e19 ? std::chars_format::fixed : std::chars_format::general;
    // Adding zero turns -0 into 0.
    std::string key(digits.data(),
                    std::to_chars(digits.data(), digits.data() + 40, number + 0.0, format).ptr);
    return key.find_first_of(".e") == std::string::npos ? key + ".0" : key;
}

std::optional<double> key_as_real(std::string_view key) {
    double number = 0;
    const auto parsed = sheaf::detail::from_chars(key.data(), key.data() + key.size(), number);
    return parsed.ec == std::errc{} && !std::isnan(number) && real_key(number) == key
               ? std::optional(number)
               : std::nullopt;
}

}  // namespace

std::optional<std::string> key_of(const Column& column, sqlite3_value* value) {
    if (column.holds_uuids()) {
        return uuid_text(column.type, value);
    }
    std::string key;
    switch (sqlite3_value_type(value)) {
        case SQLITE_INTEGER: return std::to_string(sqlite3_value_int64(value));
        case SQLITE_FLOAT: return real_key(sqlite3_value_double(value));
        case SQLITE_TEXT: return std::string(bytes_of(value));
        case SQLITE_BLOB: plugin::append_base64(key, bytes_of(value)); return key;
        default: return std::nullopt;
    }
}

std::vector<Value> values_of_key(const Column& column, std::string_view key) {
    std::vector<Value> values;
    if (column.holds_uuids()) {
        if (auto stored = stored_uuid(column.type, key)) {
            values.push_back(std::move(*stored));
        }
        return values;
    }
    bool is_converted = false;
    if (column.may_hold_numbers()) {
        if (const auto integer = plugin::key_as_integer(key)) {
            values.emplace_back(*integer);
            is_converted = column.converts_to_numbers() && !column.in_view;
        } else if (const auto real = key_as_real(key)) {
            values.emplace_back(*real);
        }
    }
    if (!is_converted) {
        values.emplace_back(std::string(key));
    }
    if (auto bytes = key.size() % 4 == 0 ? plugin::decode_base64(key) : std::nullopt) {
        values.emplace_back(OwnedBlob{std::move(*bytes)});
    }
    return values;
}

std::string key_note(const Column& column, sqlite3_value* value) {
    switch (column.holds_uuids() ? SQLITE_NULL : sqlite3_value_type(value)) {
        case SQLITE_FLOAT:
            return column.converts_to_numbers() && std::isfinite(sqlite3_value_double(value))
                       ? ""
                       : R"("real")";
        case SQLITE_TEXT: return column.type == Column::Type::blob ? R"("text")" : "";
        case SQLITE_BLOB: return column.type == Column::Type::blob ? "" : R"("blob")";
        default: return "";
    }
}

Value key_value(const Column& column, Json field, Json note) {
    const auto key = field.key_text().value_or("");
    if (const auto real = key_as_real(key);
        real &&
        (note.is_string("real") || (column.converts_to_numbers() && std::isfinite(*real)))) {
        return *real;
    }
    // Text that has lost its quotes, as in CSV, is still the key that the note is about.
    const auto as_string = quote(key);
    return to_value(column, note.exists() ? Json(as_string) : field, note);
}

void refuse_converted_key(const Column& column, std::string_view key, const Value& value) {
    const auto* real = std::get_if<double>(&value);
    if (!column.converts_to_numbers() || real == nullptr || std::abs(*real) >= 0x1p63) {
        return;
    }
    const bool stays_real = column.affinity == Affinity::real || std::trunc(*real) != *real;
    const auto stored =
        stays_real ? real_key(*real) : std::to_string(static_cast<std::int64_t>(*real));
    if (stored != key) {
        throw Error(ErrorCode::bad_request, "the column " + quote(column.name) +
                                                " would change the key " + std::string(key) +
                                                "; write it as " + quote(stored));
    }
}

std::string new_key_for(const Column& column) {
    auto key = plugin::new_key();
    if (column.holds_uuids()) {
        return key;
    }
    if (column.type == Column::Type::blob) {
        const auto stored = stored_uuid(Column::Type::binary_uuid, key);
        key.clear();
        plugin::append_base64(key, std::get<OwnedBlob>(stored.value_or(OwnedBlob{})).bytes);
    } else if (column.declares("CHAR(32)")) {
        std::erase(key, '-');
    } else if (column.converts_to_numbers() && !column.declares("UUID") &&
               !column.declares("GUID")) {
        throw Error(ErrorCode::bad_request, "the item needs a key, because the column " +
                                                quote(column.name) +
                                                " is numeric and has no default");
    }
    return key;
}

}  // namespace sheaf::sqlite
