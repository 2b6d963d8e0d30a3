// std::from_chars, also where the standard library lacks it for doubles, as libc++ does before 20.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <string_view>
#include <system_error>

namespace sheaf::detail {

/// Reads a double exactly as std::from_chars does. It leaves the rounding to strtod, but hands it
/// digits and an exponent with no decimal point, since the host's locale decides what the point is.
class DoubleReader {
public:
    static std::from_chars_result read(const char* first, const char* last,
                                       double& value) noexcept {
        DoubleReader reader(first, last);
        const double sign = reader.skip("-") ? -1 : 1;
        double magnitude = std::numeric_limits<double>::infinity();
        if (reader.read_digits()) {
            reader.read_exponent();
            magnitude = reader.round();
            if (reader.count_ > 0 &&
                (magnitude == 0 || magnitude > std::numeric_limits<double>::max())) {
                return {reader.rest_.data(), std::errc::result_out_of_range};
            }
        } else if (reader.skip("nan")) {
            reader.skip_nan_payload();
            magnitude = std::numeric_limits<double>::quiet_NaN();
        } else if (!reader.skip("infinity") && !reader.skip("inf")) {
            return {first, std::errc::invalid_argument};
        }
        value = sign * magnitude;
        return {reader.rest_.data(), std::errc{}};
    }

private:
    /// No number halfway between two doubles has more significant digits than this. So of any later
    /// digits, it only matters whether all are zero.
    static constexpr std::size_t max_digits = 768;

    DoubleReader(const char* first, const char* last) noexcept : rest_(first, last) {}

    /// `word` is in lower case, and matches either case.
    bool skip(std::string_view word) noexcept {
        const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : +c; };
        const bool found = std::ranges::equal(rest_.substr(0, word.size()), word, {}, lower);
        rest_.remove_prefix(found ? word.size() : 0);
        return found;
    }

    std::string_view take_digits() noexcept {
        const auto digits = rest_.substr(0, rest_.find_first_not_of("0123456789"));
        rest_.remove_prefix(digits.size());
        return digits;
    }

    void skip_nan_payload() noexcept {
        const auto end = rest_.find_first_not_of(
            "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", 1);
        if (rest_.starts_with('(') && end != std::string_view::npos && rest_[end] == ')') {
            rest_.remove_prefix(end + 1);
        }
    }

    bool read_digits() noexcept {
        const auto start = rest_;
        const auto whole = take_digits();
        const auto fraction = skip(".") ? take_digits() : std::string_view();
        if (whole.empty() && fraction.empty()) {
            rest_ = start;
            return false;
        }
        exponent_ = -static_cast<std::int64_t>(fraction.size());
        keep(whole);
        keep(fraction);
        return true;
    }

    void keep(std::string_view digits) noexcept {
        for (const char digit : digits) {
            if (count_ > max_digits) {
                text_[max_digits] = std::max(text_[max_digits], digit);
                ++exponent_;
            } else if (count_ > 0 || digit != '0') {
                text_[count_++] = digit;
            }
        }
    }

    void read_exponent() noexcept {
        const auto start = rest_;
        if (!skip("e")) {
            return;
        }
        const bool negative = !skip("+") && skip("-");
        const auto digits = take_digits();
        if (digits.empty()) {
            rest_ = start;
        }
        std::int64_t size = 0;
        for (const char digit : digits) {
            size = std::min((size * 10) + (digit - '0'), std::int64_t{1} << 56);
        }
        exponent_ += negative ? -size : size;
    }

    double round() noexcept {
        if (count_ == 0) {
            return 0;
        }
        text_[count_] = 'e';
        std::to_chars(&text_[count_ + 1], &text_.back(),
                      std::clamp<std::int64_t>(exponent_, -9999, 9999));
        return std::strtod(text_.data(), nullptr);
    }

    std::string_view rest_;
    /// The significant digits, and room for "e-9999" and a terminating zero.
    std::array<char, max_digits + 8> text_{};
    std::size_t count_ = 0;
    std::int64_t exponent_ = 0;
};

/// For an integer or a double.
template <class T>
std::from_chars_result from_chars(const char* first, const char* last, T& value) noexcept {
    if constexpr (requires { std::from_chars(first, last, value); }) {
        return std::from_chars(first, last, value);
    } else {
        return DoubleReader::read(first, last, value);
    }
}

}  // namespace sheaf::detail
