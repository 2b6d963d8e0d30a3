#include "records/sort_key.hpp"

#include <sheaf/sdk/from_chars.hpp>

#include <bit>
#include <cstdint>
#include <limits>

namespace sheaf::sqlite {
namespace {

constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63U;

void append_big_endian(std::string& out, std::uint64_t value, int bytes) {
    for (int shift = 8 * (bytes - 1); shift >= 0; shift -= 8) {
        out += static_cast<char>(value >> shift);
    }
}

/// For a 64-bit integer, how far it is from `nearest`, modulo 2^64. For any other number, 0.
std::uint64_t rounding_error(Json number, double nearest) {
    if (!number.is_integer()) {
        return 0;
    }
    const auto rounded = nearest < 0x1p63
                             ? static_cast<std::uint64_t>(static_cast<std::int64_t>(nearest))
                             : sign_bit;
    return static_cast<std::uint64_t>(number.integer()) - rounded;
}

void append_number(std::string& out, Json number) {
    // Adding zero turns -0 into 0.
    const double nearest = to_double(number) + 0.0;
    const auto bits = std::bit_cast<std::uint64_t>(nearest);
    append_big_endian(out, (bits & sign_bit) != 0 ? ~bits : bits | sign_bit, 8);
    append_big_endian(out, 0x8000 + rounding_error(number, nearest), 2);
}

void append_string(std::string& out, Json string) {
    const auto inner = string.text().substr(1, string.text().size() - 2);
    if (inner.find('\\') == std::string_view::npos) {
        out += inner;
    } else {
        out += string.string();
    }
}

}  // namespace

double to_double(Json number) {
    const auto text = number.text();
    double value = 0;
    if (sheaf::detail::from_chars(text.data(), text.data() + text.size(), value).ec !=
        std::errc::result_out_of_range) {
        return value;
    }
    const bool negative = text.starts_with('-');
    const auto exponent = text.find_first_of("eE");
    const bool tiny = exponent == std::string_view::npos
                          ? text[negative ? 1 : 0] == '0'
                          : text.substr(exponent + 1).starts_with('-');
    value = tiny ? 0 : std::numeric_limits<double>::infinity();
    return negative ? -value : value;
}

void append_sort_key(std::string& out, Json value) {
    switch (value.type()) {
        case Json::Type::missing:
        case Json::Type::null: out += '\0'; break;
        case Json::Type::boolean: out += {'\1', value.boolean() ? '\1' : '\0'}; break;
        case Json::Type::number: append_number(out += '\2', value); break;
        case Json::Type::string: append_string(out += '\3', value); break;
        case Json::Type::array: out += '\4'; break;
        case Json::Type::object: out += '\5'; break;
    }
}

std::string sort_key(Json value) {
    std::string key;
    append_sort_key(key, value);
    return key;
}

}  // namespace sheaf::sqlite
