#include "formats/extended_json.hpp"

#include "text/spelling.hpp"

#include <fmt/core.h>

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
    for (const std::size_t at : {8U, 13U, 18U, 23U}) {
        hex.insert(at, 1, '-');
    }
    return sheaf::quote(lower_case(hex));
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
    return name.is_string("$uuid") ? uuid_key(text) : std::nullopt;
}

}  // namespace sheaf::cli
