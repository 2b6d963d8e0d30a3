// JSON numbers as backends hold them: a 64-bit integer where that is exact, else a double.
#pragma once

#include <sheaf/json.hpp>

#include <compare>
#include <cstdint>
#include <optional>
#include <string>

namespace sheaf::detail {

class Number {
public:
    Number() = default;
    /// What is beyond a double's range becomes infinite, or zero.
    explicit Number(Json number);

    /// Exact, also between an integer and a double.
    std::weak_ordering operator<=>(const Number& other) const noexcept;
    bool operator==(const Number& other) const noexcept { return std::is_eq(*this <=> other); }

private:
    friend std::optional<std::string> add_numbers(Json a, Json b);

    std::optional<std::int64_t> integer_;
    double real_ = 0;
};

/// The sum as JSON, or nothing if it overflows or would round an integer.
std::optional<std::string> add_numbers(Json a, Json b);

/// The shortest text that reads back as `value`. It is JSON if `value` is finite.
std::string number_text(double value);

}  // namespace sheaf::detail
