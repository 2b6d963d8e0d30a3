#include "data/number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

namespace sheaf::detail {
namespace {

using Int64 = std::numeric_limits<std::int64_t>;

/// For a number that no double holds: whether it is too large, rather than too near zero.
bool is_huge(std::string_view text) {
    const auto mark = std::min(text.find_first_of("eE"), text.size());
    std::int64_t exponent = 0;
    for (const char c : text.substr(mark)) {
        if (c >= '0' && c <= '9' && exponent < Int64::max() / 100) {
            exponent = (exponent * 10) + (c - '0');
        }
    }
    if (text.find('-', mark) != std::string_view::npos) {
        exponent = -exponent;
    }
    const auto point = static_cast<std::int64_t>(std::min(text.find('.'), mark));
    return exponent + point > static_cast<std::int64_t>(text.find_first_of("123456789"));
}

std::weak_ordering compare(double a, double b) noexcept {
    if (a == b) {
        return std::weak_ordering::equivalent;
    }
    return a < b ? std::weak_ordering::less : std::weak_ordering::greater;
}

std::weak_ordering compare(std::int64_t a, double b) noexcept {
    // Rounding never reverses an order, so only a tie needs a closer look.
    if (const auto rounded = compare(static_cast<double>(a), b); std::is_neq(rounded)) {
        return rounded;
    }
    return b >= 0x1p63 ? std::strong_ordering::less : a <=> static_cast<std::int64_t>(b);
}

}  // namespace

Number::Number(Json number) {
    const auto text = number.text();
    if (number.is_integer()) {
        integer_ = number.integer();
        real_ = static_cast<double>(*integer_);
    } else if (std::from_chars(text.data(), text.data() + text.size(), real_).ec != std::errc{}) {
        real_ = is_huge(text) ? std::numeric_limits<double>::infinity() : 0;
        real_ = text.starts_with('-') ? -real_ : real_;
    }
}

std::weak_ordering Number::operator<=>(const Number& other) const noexcept {
    if (integer_) {
        return other.integer_ ? *integer_ <=> *other.integer_ : compare(*integer_, other.real_);
    }
    return other.integer_ ? 0 <=> compare(*other.integer_, real_) : compare(real_, other.real_);
}

std::optional<std::string> add_numbers(Json a, Json b) {
    const Number left(a);
    const Number right(b);
    if (left.integer_ && right.integer_) {
        const auto x = *left.integer_;
        const auto y = *right.integer_;
        const bool overflows = y > 0 ? x > Int64::max() - y : x < Int64::min() - y;
        return overflows ? std::nullopt : std::optional(std::to_string(x + y));
    }
    const auto sum = left.real_ + right.real_;
    const auto rounds = [&](Json written, const Number& number) {
        return written.text().find_first_of(".eE") == std::string_view::npos &&
               std::abs(number.real_) >= 0x1p53;
    };
    if (!std::isfinite(sum) || rounds(a, left) || rounds(b, right)) {
        return std::nullopt;
    }
    return number_text(sum);
}

std::string number_text(double value) {
    if (std::isnan(value)) {
        return "NaN";
    }
    if (std::isinf(value)) {
        return value < 0 ? "-Infinity" : "Infinity";
    }
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

}  // namespace sheaf::detail
