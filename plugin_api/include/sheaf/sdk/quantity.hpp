// Integers, durations and sizes as a configuration writes them. Not part of the API.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::detail {

inline std::string ascii_lower_case(std::string_view text) {
    std::string lower(text);
    for (auto& c : lower) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return lower;
}

/// In decimal even after a leading zero, or after 0x or 0o. "_" may group digits.
inline std::optional<std::int64_t> parse_integer(std::string_view text) {
    std::string digits = text.starts_with('-') ? "-" : "";
    text.remove_prefix(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
    const int base = text.starts_with("0x") ? 16 : text.starts_with("0o") ? 8 : 10;
    text.remove_prefix(base == 10 ? 0 : 2);
    if (text.starts_with('-') || text.starts_with('_') || text.ends_with('_')) {
        return std::nullopt;
    }
    std::ranges::remove_copy(text, std::back_inserter(digits), '_');
    std::int64_t value = 0;
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, value, base);
    return error == std::errc{} && stop == end ? std::optional(value) : std::nullopt;
}

struct Unit {
    std::string_view name;
    std::int64_t factor;
};

/// In integers throughout, so that 1.1s is 1100 and 0.0001s is refused.
inline std::optional<std::int64_t> parse_quantity(std::string_view text,
                                                  std::initializer_list<Unit> units) {
    if (const auto bare = parse_integer(text)) {
        return *bare >= 0 ? bare : std::nullopt;
    }
    std::string digits(text.substr(0, text.find_first_not_of("0123456789._")));
    text.remove_prefix(digits.size());
    const auto name = ascii_lower_case(text.substr(text.starts_with(' ') ? 1 : 0));
    const auto* unit = std::ranges::find(units, name, &Unit::name);

    std::int64_t divisor = 1;
    if (const auto point = digits.find('.'); point != std::string::npos) {
        digits.erase(point, 1);
        for (const char c : digits.substr(point)) {
            if (c < '0' || c > '9' || divisor > INT64_MAX / 10) {
                return std::nullopt;
            }
            divisor *= 10;
        }
    }
    const auto amount = parse_integer(digits);
    if (unit == units.end() || !amount) {
        return std::nullopt;
    }
    const auto common = std::gcd(unit->factor, divisor);
    const auto factor = unit->factor / common;
    divisor /= common;
    if (*amount % divisor != 0 || *amount / divisor > INT64_MAX / factor) {
        return std::nullopt;
    }
    return *amount / divisor * factor;
}

/// Whole milliseconds.
inline std::optional<std::int64_t> parse_duration(std::string_view text) {
    return parse_quantity(text, {{"ms", 1},
                                 {"s", 1000},
                                 {"m", 60'000},
                                 {"min", 60'000},
                                 {"h", 3'600'000},
                                 {"d", 86'400'000}});
}

/// Whole bytes.
inline std::optional<std::int64_t> parse_size(std::string_view text) {
    return parse_quantity(text, {{"b", 1},
                                 {"kb", 1000},
                                 {"mb", 1'000'000},
                                 {"gb", 1'000'000'000},
                                 {"tb", 1'000'000'000'000},
                                 {"kib", 1LL << 10},
                                 {"mib", 1LL << 20},
                                 {"gib", 1LL << 30},
                                 {"tib", 1LL << 40}});
}

}  // namespace sheaf::detail
