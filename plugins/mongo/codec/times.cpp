#include "codec/times.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>

namespace sheaf::mongo {
namespace {

/// Whether `text` is `pattern`, in which "0" stands for any digit.
bool has_shape(std::string_view text, std::string_view pattern) {
    return std::ranges::equal(text, pattern, [](char c, char wanted) {
        return wanted == '0' ? c >= '0' && c <= '9' : c == wanted;
    });
}

int two_digits(std::string_view text, std::size_t at) {
    return ((text[at] - '0') * 10) + (text[at + 1] - '0');
}

std::optional<int> minutes_east(std::string_view zone) {
    if (zone == "Z" || zone == "z") {
        return 0;
    }
    if ((!has_shape(zone, "+00:00") && !has_shape(zone, "-00:00")) || two_digits(zone, 1) > 23 ||
        two_digits(zone, 4) > 59) {
        return std::nullopt;
    }
    return ((two_digits(zone, 1) * 60) + two_digits(zone, 4)) * (zone.front() == '-' ? -1 : 1);
}

/// The time since midnight in UTC.
std::optional<Moment> parse_time_of_day(std::string_view text) {
    if (!has_shape(text.substr(0, 8), "00:00:00") || two_digits(text, 0) > 23 ||
        two_digits(text, 3) > 59 || two_digits(text, 6) > 60) {
        return std::nullopt;
    }
    auto zone = text.substr(8);
    std::string fraction;
    if (zone.starts_with('.')) {
        fraction = zone.substr(1, zone.find_first_not_of("0123456789", 1) - 1);
        zone.remove_prefix(fraction.empty() ? 0 : fraction.size() + 1);
    }
    const auto east = minutes_east(zone);
    if (!east) {
        return std::nullopt;
    }
    const bool exact = fraction.find_first_not_of('0', 3) == std::string::npos;
    fraction.resize(3, '0');
    const std::int64_t minutes = (two_digits(text, 0) * 60) + two_digits(text, 3) - *east;
    return Moment{(((minutes * 60) + two_digits(text, 6)) * 1000) + std::stoi(fraction), exact};
}

}  // namespace

std::optional<std::string> time_text(std::int64_t milliseconds) {
    constexpr std::int64_t year_0 = -62'167'219'200'000;
    constexpr std::int64_t year_10000 = 253'402'300'800'000;
    if (milliseconds < year_0 || milliseconds >= year_10000) {
        return std::nullopt;
    }
    const std::chrono::sys_time<std::chrono::milliseconds> moment{
        std::chrono::milliseconds(milliseconds)};
    const auto midnight = std::chrono::floor<std::chrono::days>(moment);
    const std::chrono::year_month_day date(midnight);
    const auto time = static_cast<int>((moment - midnight).count());
    std::array<char, 64> text{};
    std::snprintf(text.data(), text.size(), "%04d-%02u-%02uT%02d:%02d:%02d.%03dZ",
                  static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                  static_cast<unsigned>(date.day()), time / 3'600'000, time / 60'000 % 60,
                  time / 1000 % 60, time % 1000);
    return text.data();
}

std::optional<Moment> parse_time(std::string_view text) {
    if (!has_shape(text.substr(0, 10), "0000-00-00")) {
        return std::nullopt;
    }
    const auto date = std::chrono::year((two_digits(text, 0) * 100) + two_digits(text, 2)) /
                      two_digits(text, 5) / two_digits(text, 8);
    std::optional<Moment> moment;
    if (text.size() == 10) {
        moment = Moment{};
    } else if (text[10] == 'T' || text[10] == 't' || text[10] == ' ') {
        moment = parse_time_of_day(text.substr(11));
    }
    if (!moment || !date.ok()) {
        return std::nullopt;
    }
    moment->milliseconds +=
        std::chrono::milliseconds(std::chrono::sys_days(date).time_since_epoch()).count();
    return moment;
}

}  // namespace sheaf::mongo
