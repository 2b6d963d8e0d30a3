#include "formats/extended_json.hpp"

#include "formats/timestamp.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>
#include <sheaf/error.hpp>
#include <sheaf/sdk/hex.hpp>

#include <chrono>

namespace sheaf::cli {
namespace {

std::string string_or_empty(Json value) {
    return value.type() == Json::Type::string ? value.string() : "";
}

bool is_hex_of_size(std::string_view text, std::size_t size) {
    return text.size() == size &&
           text.find_first_not_of("0123456789abcdefABCDEF") == std::string_view::npos;
}

std::optional<std::string> uuid_key(std::string hex) {
    std::erase(hex, '-');
    if (!is_hex_of_size(hex, 32)) {
        return std::nullopt;
    }
    return sheaf::quote(detail::with_uuid_dashes(lower_case(hex)));
}

std::optional<std::string> binary_uuid_key(Json base64, Json subtype) {
    constexpr std::string_view alphabet =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const auto text = string_or_empty(base64);
    if (!(subtype.is_string("04") || subtype.is_string("4")) || !text.ends_with("==") ||
        text.size() != 24 || text.find_first_not_of(alphabet) != 22) {
        return std::nullopt;
    }
    // Two letters of base64 are three hex digits.
    std::string hex;
    for (std::size_t at = 0; at < 22; at += 2) {
        hex += fmt::format("{:03x}", (alphabet.find(text[at]) << 6U) | alphabet.find(text[at + 1]));
    }
    hex.pop_back();
    return uuid_key(hex);
}

std::optional<std::string> date_key(Json date) {
    const auto digits = string_or_empty(date["$numberLong"]);
    const auto number = date.is_integer() ? date : Json(digits);
    // Beyond the year 9999, and yet no overflow as microseconds.
    constexpr std::int64_t limit = 1'000'000'000'000'000;
    try {
        const bool is_number =
            number.is_integer() && number.integer() < limit && number.integer() > -limit;
        auto text = format_time(is_number ? Timestamp(std::chrono::milliseconds(number.integer()))
                                          : parse_time(string_or_empty(date), false));
        return text.ends_with("000Z") ? std::optional(sheaf::quote(text.erase(text.size() - 4, 3)))
                                      : std::nullopt;
    } catch (const Error&) {
        return std::nullopt;
    }
}

}  // namespace

std::optional<std::string> unwrap_key(Json value) {
    if (value.type() != Json::Type::object) {
        return std::nullopt;
    }
    std::size_t members = 0;
    for (auto member = value.begin(); member != Json::end(); ++member) {
        ++members;
    }
    const auto binary = value["$binary"];
    if (members != 1) {
        // Before version 4.2, mongoexport wrote the subtype beside the bytes.
        return members == 2 ? binary_uuid_key(binary, value["$type"]) : std::nullopt;
    }
    if (binary.exists()) {
        return binary_uuid_key(binary["base64"], binary["subType"]);
    }

    const auto [name, inner] = *value.begin();
    const auto text = string_or_empty(inner);
    if (name.is_string("$oid") && is_hex_of_size(text, 24)) {
        return sheaf::quote(lower_case(text));
    }
    if ((name.is_string("$numberLong") || name.is_string("$numberInt")) &&
        Json(text).is_integer()) {
        return std::to_string(Json(text).integer());
    }
    if (name.is_string("$date")) {
        return date_key(inner);
    }
    return name.is_string("$uuid") ? uuid_key(text) : std::nullopt;
}

std::string_view key_type_note(Json value) {
    if (value.type() == Json::Type::string) {
        const auto text = value.string();
        return is_hex_of_size(text, 24) && text == lower_case(text)
                   ? "is a string of 24 hex digits, which MongoDB stores as an ObjectId"
                   : "";
    }
    const bool is_typed =
        value["$uuid"].exists() || value["$binary"].exists() || value["$date"].exists();
    return is_typed && unwrap_key(value)
               ? "is a UUID or a date, and is read as a string, which MongoDB stores as such "
                 "unless the collection has keys of that type"
               : "";
}

bool has_canonical_integer(Json value) {
    // The relaxed mode too writes some dates with "$numberLong".
    const auto text = value.text();
    for (auto at = text.find("\"$number"); at != std::string_view::npos;
         at = text.find("\"$number", at + 1)) {
        const auto name = text.substr(at + 1);
        const auto before = text.substr(0, text.substr(0, at).find_last_not_of(" {:") + 1);
        if (name.starts_with("$numberInt\"") ||
            (name.starts_with("$numberLong\"") && !before.ends_with("\"$date\""))) {
            return true;
        }
    }
    return false;
}

}  // namespace sheaf::cli
