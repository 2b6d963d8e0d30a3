#include "write/likeness.hpp"

#include <items/items.hpp>
#include <items/matching.hpp>

#include <sheaf/sdk/number.hpp>

#include <charconv>
#include <chrono>
#include <cmath>
#include <optional>
#include <string>
#include <tuple>

namespace sheaf::graphql {
namespace {

std::string scalar_text(Json value) {
    return value.type() == Json::Type::string ? value.string() : std::string(value.text());
}

/// Decimals travel as text. One with a zero in front, such as "007", is a name and no number.
std::optional<double> decimal_in(const std::string& text) {
    const auto digits = std::string_view(text).substr(text.starts_with('-') ? 1 : 0);
    const auto point = digits.find('.');
    const auto whole = digits.substr(0, point);
    const bool is_decimal = !whole.empty() && !digits.ends_with('.') && digits.size() < 100 &&
                            digits.find_first_not_of("0123456789.") == std::string_view::npos &&
                            point == digits.rfind('.') && (whole == "0" || whole.front() != '0');
    return is_decimal ? std::optional(Json(text).number()) : std::nullopt;
}

std::optional<int> digits_at(std::string_view text, std::size_t at, std::size_t count) {
    int value = 0;
    if (text.size() < at + count) {
        return std::nullopt;
    }
    const auto* first = text.data() + at;
    const bool is_whole = std::from_chars(first, first + count, value).ptr == first + count;
    return is_whole && value >= 0 ? std::optional(value) : std::nullopt;
}

/// A date or a time of ISO 8601.
struct Moment {
    std::chrono::sys_seconds time;
    /// Without the zeros at its end.
    std::string fraction{};
    bool has_zone = false;
};

std::optional<Moment> moment_in(std::string_view text) {
    using namespace std::chrono;
    const auto [y, m, d] =
        std::tuple(digits_at(text, 0, 4), digits_at(text, 5, 2), digits_at(text, 8, 2));
    if (!y || !m || !d || text[4] != '-' || text[7] != '-' ||
        (text.size() > 10 && text.size() < 19)) {
        return std::nullopt;
    }
    const auto date = year(*y) / *m / *d;
    if (!date.ok()) {
        return std::nullopt;
    }
    const auto clock_at = [](std::string_view clock, std::size_t at) {
        return hours(digits_at(clock, at, 2).value_or(0)) +
               minutes(digits_at(clock, at + 3, 2).value_or(0));
    };
    Moment moment{sys_days(date) + clock_at(text, 11) +
                  seconds(digits_at(text, 17, 2).value_or(0))};
    auto rest = text.substr(std::min<std::size_t>(text.size(), 19));
    if (rest.starts_with('.')) {
        const auto fraction = rest.substr(0, rest.find_first_not_of(".0123456789"));
        moment.fraction = fraction.substr(0, fraction.find_last_not_of(".0") + 1);
        rest.remove_prefix(fraction.size());
    }
    const bool has_offset = rest.size() == 6 && (rest.front() == '+' || rest.front() == '-');
    if (has_offset) {
        moment.time += rest.front() == '+' ? -clock_at(rest, 1) : clock_at(rest, 1);
    }
    moment.has_zone = has_offset || rest == "Z";
    return moment.has_zone || rest.empty() ? std::optional(moment) : std::nullopt;
}

Likeness likeness_of_moments(const Moment& sent, const Moment& stored) {
    const auto distance = std::chrono::abs(sent.time - stored.time);
    if (sent.has_zone && stored.has_zone && distance.count() == 0 &&
        sent.fraction == stored.fraction) {
        return Likeness::same;
    }
    // A server may round a time, keep only its date, or move it to a zone of its own.
    const bool is_near = sent.has_zone && stored.has_zone ? distance <= std::chrono::minutes(1)
                                                          : distance <= std::chrono::days(2);
    return is_near ? Likeness::possible : Likeness::different;
}

/// Servers change the case of text, escape it, cut it, or lay out JSON anew.
bool may_be_rewritten(const std::string& sent, const std::string& stored) {
    constexpr std::size_t shortest_cut = 20;
    const auto text = common::lower_case(sent);
    const auto kept = common::lower_case(stored);
    return text == kept || text.find_first_of("<>&{[") != std::string::npos ||
           (kept.size() >= shortest_cut && text.starts_with(kept));
}

}  // namespace

bool is_same_value(Json left, Json right) {
    return common::holds(left, right) && common::holds(right, left);
}

Likeness likeness_of(Json sent, Json stored) {
    if (is_same_value(sent, stored)) {
        return Likeness::same;
    }
    const auto unless = [](bool is_possible) {
        return is_possible ? Likeness::possible : Likeness::different;
    };
    if (stored.type() == Json::Type::null) {
        return unless(sent.text() == "\"\"" || sent.text() == "[]" || sent.text() == "{}");
    }
    const auto sent_text = scalar_text(sent);
    const auto stored_text = scalar_text(stored);
    if (const auto one = decimal_in(sent_text), other = decimal_in(stored_text); one && other) {
        const bool is_equal = plugin::Number(Json(sent_text)) == plugin::Number(Json(stored_text));
        // A column may round to whole numbers, or keep only as many digits as a float has.
        constexpr double precision = 1e-6;
        const bool are_whole = sent.is_integer() && stored.is_integer();
        return is_equal
                   ? Likeness::same
                   : unless(!are_whole && std::abs(*one - *other) < 1 + std::abs(*one) * precision);
    }
    if (const auto one = moment_in(sent_text), other = moment_in(stored_text); one && other) {
        return likeness_of_moments(*one, *other);
    }
    // Null may stand for a default.
    if (!common::is_stable(sent) || sent.type() != stored.type()) {
        return Likeness::possible;
    }
    return unless(sent.type() == Json::Type::string && may_be_rewritten(sent_text, stored_text));
}

Likeness likeness_of_copies(Json claimed, Json stored) {
    const auto likeness = likeness_of(claimed, stored);
    const bool are_values = claimed.type() > Json::Type::null && stored.type() > Json::Type::null;
    const bool may_be_respelled =
        claimed.type() != stored.type() ||
        common::lower_case(claimed.text()) == common::lower_case(stored.text());
    return likeness == Likeness::possible && !(are_values && may_be_respelled) ? Likeness::different
                                                                               : likeness;
}

}  // namespace sheaf::graphql
