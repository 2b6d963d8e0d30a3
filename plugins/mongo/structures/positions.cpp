#include "structures/positions.hpp"

#include <sheaf/error.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>

namespace sheaf::mongo {
namespace {

constexpr std::size_t whole_digits = 16;
constexpr std::string_view middle = "8000000000000000";
/// A fraction's digits are the 64 characters from this one on.
constexpr char zero = '0';
constexpr int base = 64;

std::uint64_t whole_part(std::string_view position) {
    std::uint64_t whole = 0;
    if (position.size() < whole_digits ||
        std::from_chars(position.data(), position.data() + whole_digits, whole, 16).ptr !=
            position.data() + whole_digits) {
        throw Error(ErrorCode::backend, "the collection holds documents that are no list elements");
    }
    return whole;
}

std::string whole_position(std::uint64_t whole) {
    std::array<char, whole_digits> digits{};
    auto* end = std::to_chars(digits.data(), digits.data() + digits.size(), whole, 16).ptr;
    const std::string text(digits.data(), end);
    return std::string(whole_digits - text.size(), '0') + text;
}

}  // namespace

std::string position_after(std::string_view last) {
    return last.empty() ? std::string(middle) : whole_position(whole_part(last) + 1);
}

std::string position_before(std::string_view first) {
    return first.empty() ? std::string(middle) : whole_position(whole_part(first) - 1);
}

std::string position_between(std::string_view low, std::string_view high) {
    // Once a digit is below that of `high`, the digits behind it are free to be as high as any.
    bool bounded = whole_part(low) == whole_part(high);
    std::string position(low.substr(0, whole_digits));
    for (auto at = whole_digits;; ++at) {
        const int from = at < low.size() ? low[at] - zero : 0;
        const int to = bounded && at < high.size() ? high[at] - zero : base;
        if (to - from > 1) {
            return position + static_cast<char>(zero + ((from + to) / 2));
        }
        position += static_cast<char>(zero + from);
        bounded = bounded && from == to;
    }
}

}  // namespace sheaf::mongo
