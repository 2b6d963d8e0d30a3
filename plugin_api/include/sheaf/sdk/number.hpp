// JSON numbers, compared by value.
#pragma once

#include <sheaf/json.hpp>
#include <sheaf/sdk/from_chars.hpp>

#include <algorithm>
#include <charconv>
#include <compare>
#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>

namespace sheaf::plugin {

/// A number as backends hold it: a 64-bit integer if it is written as one, and otherwise a double.
class Number {
public:
    Number() = default;
    /// `number` must be one. What is beyond a double's range becomes infinite, or zero.
    explicit Number(Json number) {
        const auto text = number.text();
        if (number.is_integer()) {
            integer_ = number.integer();
            real_ = static_cast<double>(*integer_);
        } else if (sheaf::detail::from_chars(text.data(), text.data() + text.size(), real_).ec !=
                   std::errc{}) {
            real_ = is_huge(text) ? std::numeric_limits<double>::infinity() : 0;
            real_ = text.starts_with('-') ? -real_ : real_;
        }
    }

    /// Nothing for a number with a fraction or an exponent, or one beyond 64 bits.
    [[nodiscard]] std::optional<std::int64_t> integer() const noexcept { return integer_; }
    /// The nearest double.
    [[nodiscard]] double real() const noexcept { return real_; }

    /// Exact, also between an integer and a double.
    std::weak_ordering operator<=>(const Number& other) const noexcept {
        if (integer_) {
            return other.integer_ ? *integer_ <=> *other.integer_ : compare(*integer_, other.real_);
        }
        return other.integer_ ? 0 <=> compare(*other.integer_, real_) : compare(real_, other.real_);
    }
    bool operator==(const Number& other) const noexcept { return std::is_eq(*this <=> other); }

private:
    /// For a number that no double holds: whether it is too large, rather than too near zero.
    static bool is_huge(std::string_view text) {
        const auto mark = std::min(text.find_first_of("eE"), text.size());
        std::int64_t exponent = 0;
        for (const char c : text.substr(mark)) {
            if (c >= '0' && c <= '9' && exponent < std::numeric_limits<std::int64_t>::max() / 100) {
                exponent = (exponent * 10) + (c - '0');
            }
        }
        if (text.find('-', mark) != std::string_view::npos) {
            exponent = -exponent;
        }
        const auto point = static_cast<std::int64_t>(std::min(text.find('.'), mark));
        return exponent + point > static_cast<std::int64_t>(text.find_first_of("123456789"));
    }

    static std::weak_ordering compare(double a, double b) noexcept {
        if (a == b) {
            return std::weak_ordering::equivalent;
        }
        return a < b ? std::weak_ordering::less : std::weak_ordering::greater;
    }

    static std::weak_ordering compare(std::int64_t a, double b) noexcept {
        // Rounding never reverses an order, so only a tie needs a closer look.
        if (const auto rounded = compare(static_cast<double>(a), b); std::is_neq(rounded)) {
            return rounded;
        }
        return b >= 0x1p63 ? std::strong_ordering::less : a <=> static_cast<std::int64_t>(b);
    }

    std::optional<std::int64_t> integer_;
    double real_ = 0;
};

}  // namespace sheaf::plugin
