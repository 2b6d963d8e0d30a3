#include "queries/certainty.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace sheaf::mongo {
namespace {

using Compare = plugin::Condition::Compare;

/// Nothing for a number beyond a double's range.
std::optional<double> as_double(Json number) {
    double value = 0;
    const auto text = number.text();
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), value);
    return parsed.ec == std::errc{} ? std::optional(value) : std::nullopt;
}

std::partial_ordering order_of_numbers(Json a, Json b) {
    if (a.is_integer() && b.is_integer()) {
        return a.integer() <=> b.integer();
    }
    const auto x = as_double(a);
    const auto y = as_double(b);
    // Up to 15 digits, different numbers make different doubles.
    const bool brief = a.text().size() <= 15 && b.text().size() <= 15 && x && std::isnormal(*x);
    return x && y && (*x != *y || brief) ? *x <=> *y : std::partial_ordering::unordered;
}

bool certainly_equal(Json a, Json b, bool is_key) {
    return is_key ? a.key_text() == b.key_text() : std::is_eq(certain_order(a, b));
}

bool certainly_holds(const plugin::Condition& condition, Json value, bool is_key) {
    const auto order = [&] { return certain_order(value, condition.value); };
    switch (condition.compare) {
        case Compare::eq: return certainly_equal(value, condition.value, is_key);
        case Compare::ne:
            if (is_key) {
                return !certainly_equal(value, condition.value, is_key);
            }
            return value.type() != condition.value.type() || std::is_lt(order()) ||
                   std::is_gt(order());
        case Compare::lt: return std::is_lt(order());
        case Compare::lte: return std::is_lteq(order());
        case Compare::gt: return std::is_gt(order());
        case Compare::gte: return std::is_gteq(order());
        case Compare::in: break;
    }
    for (const auto& element : condition.value) {
        if (certainly_equal(value, element.value, is_key)) {
            return true;
        }
    }
    return false;
}

}  // namespace

Json field_of(Json item, std::string_view field, std::string_view key_field) {
    const auto value = field == key_field ? item[field] : item.at_path(field);
    return value.exists() ? value : Json("null");
}

std::partial_ordering certain_order(Json a, Json b) {
    if (a.type() != b.type() || a.type() == Json::Type::array || a.type() == Json::Type::object) {
        return std::partial_ordering::unordered;
    }
    if (a.text() == b.text()) {
        return std::partial_ordering::equivalent;
    }
    if (a.type() == Json::Type::number) {
        return order_of_numbers(a, b);
    }
    return a.type() == Json::Type::string ? a.string() <=> b.string() : a.text() <=> b.text();
}

bool certainly_selects(std::span<const plugin::Condition> conditions, std::string_view key_field,
                       Json item) {
    return std::ranges::all_of(conditions, [&](const plugin::Condition& condition) {
        const auto value = field_of(item, condition.field, key_field);
        return certainly_holds(condition, value, condition.field == key_field);
    });
}

std::string equality_token(Json value, bool is_key) {
    if (value.type() == Json::Type::string || (is_key && value.is_integer())) {
        return '"' + value.key_text().value_or("");
    }
    if (value.type() == Json::Type::number) {
        // Adding zero turns -0 into 0.
        const auto bits = std::bit_cast<std::uint64_t>(as_double(value).value_or(0) + 0.0);
        return std::to_string(bits);
    }
    return std::string(value.text().substr(0, 1));
}

}  // namespace sheaf::mongo
