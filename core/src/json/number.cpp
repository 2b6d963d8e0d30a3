#include "json/number.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>

namespace sheaf::detail {

std::optional<std::string> add_numbers(Json a, Json b) {
    using Int64 = std::numeric_limits<std::int64_t>;
    const Number left(a);
    const Number right(b);
    if (left.integer() && right.integer()) {
        const auto x = *left.integer();
        const auto y = *right.integer();
        const bool overflows = y > 0 ? x > Int64::max() - y : x < Int64::min() - y;
        return overflows ? std::nullopt : std::optional(std::to_string(x + y));
    }
    const auto sum = left.real() + right.real();
    const auto rounds = [&](Json written, const Number& number) {
        return written.text().find_first_of(".eE") == std::string_view::npos &&
               std::abs(number.real()) >= 0x1p53;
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
