#include "codec/numbers.hpp"

#include <sheaf/sdk/from_chars.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <tuple>

namespace sheaf::mongo {
namespace {

constexpr std::size_t decimal128_digits = 34;

template <class T>
std::optional<T> parse(std::string_view text) noexcept {
    T value{};
    const char* last = text.data() + text.size();
    const auto [stop, error] = sheaf::detail::from_chars(text.data(), last, value);
    return error == std::errc{} && stop == last ? std::optional(value) : std::nullopt;
}

/// Two numbers that are close to each other are equal if these are.
std::string significant_digits(std::string_view number) {
    std::string digits;
    for (const char c : number.substr(0, number.find_first_of("eE"))) {
        if ((c > '0' && c <= '9') || (c == '0' && !digits.empty())) {
            digits += c;
        }
    }
    digits.erase(digits.find_last_not_of('0') + 1);
    return digits;
}

}  // namespace

Value to_double(std::string_view json) {
    const auto number = parse<double>(json);
    if (!number || !std::isfinite(*number)) {
        return {};
    }
    // Any 15 digits survive the trip through a normal double.
    const bool kept = (json.size() <= 15 && std::isnormal(*number)) ||
                      significant_digits(double_text(*number)) == significant_digits(json);
    return kept ? Value(*number) : Value();
}

Value to_number(std::string_view json) {
    if (const auto integer = parse<std::int64_t>(json)) {
        return json == "-0" ? Value(-0.0) : Value::narrow(*integer);
    }
    // A long integer is best kept in the type that also keeps its spelling.
    const bool whole = json.find_first_of(".eE") == std::string_view::npos;
    const auto first = whole ? to_decimal(json) : to_double(json);
    if (first.exists()) {
        return first;
    }
    return whole ? to_double(json) : to_decimal(json);
}

Value to_decimal(std::string_view json) {
    const auto digits = significant_digits(json);
    // libbson clamps an exponent that is far out of range.
    const auto exponent = json.find_first_of("eE");
    const bool exponent_in_range =
        exponent == std::string_view::npos || json.size() - exponent <= 6;
    bson_decimal128_t number{};
    if (digits.size() > decimal128_digits || !exponent_in_range ||
        !bson_decimal128_from_string(std::string(json).c_str(), &number) ||
        significant_digits(decimal_text(number)) != digits) {
        return {};
    }
    return number;
}

std::string double_text(double number) {
    const double size = std::abs(number);
    const auto format = size == 0 || (size >= 1e-5 && size < 1e16) ? std::chars_format::fixed
                                                                   : std::chars_format::scientific;
    std::array<char, 48> buffer{};
    const auto written =
        std::to_chars(buffer.data(), buffer.data() + buffer.size(), number, format);
    std::string text(buffer.data(), written.ptr);
    if (text.find_first_of(".e") == std::string::npos) {
        text += ".0";
    }
    return text;
}

std::string decimal_text(const bson_decimal128_t& number) {
    std::array<char, BSON_DECIMAL128_STRING> buffer{};
    bson_decimal128_to_string(&number, buffer.data());
    return buffer.data();
}

Digits::Digits(std::string_view number)
    : finite(!number.empty() && number.back() >= '0' && number.back() <= '9'),
      negative(number.starts_with('-')),
      digits(significant_digits(number)) {
    if (digits.empty()) {
        return;
    }
    const auto mark = std::min(number.find_first_of("eE"), number.size());
    for (const char c : number.substr(mark)) {
        if (c >= '0' && c <= '9' && exponent < INT32_MAX) {
            exponent = (exponent * 10) + (c - '0');
        }
    }
    exponent *= number.find('-', mark) == std::string_view::npos ? 1 : -1;
    const auto point = static_cast<std::int64_t>(std::min(number.find('.'), mark));
    const auto first = static_cast<std::int64_t>(number.find_first_of("123456789"));
    exponent += point - first + (first > point ? 1 : 0);
}

std::weak_ordering Digits::compare(const Digits& other) const {
    const auto sign = [](const Digits& number) {
        const int direction = number.negative ? -1 : 1;
        return number.digits.empty() ? 0 : direction;
    };
    if (sign(*this) != sign(other)) {
        return sign(*this) <=> sign(other);
    }
    const auto sizes = std::tie(exponent, digits) <=> std::tie(other.exponent, other.digits);
    return negative ? 0 <=> sizes : sizes;
}

}  // namespace sheaf::mongo
