// BSON dates as RFC 3339 text, and back.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::mongo {

struct Moment {
    /// Since 1970, rounded down.
    std::int64_t milliseconds = 0;
    /// False if the text had further digits, so that it lies between two dates.
    bool exact = true;
};

/// In UTC and with milliseconds, so that dates sort as their texts do. Nothing outside the years 0
/// to 9999.
std::optional<std::string> time_text(std::int64_t milliseconds);
/// Reads a time of RFC 3339, or a date alone as its midnight in UTC.
std::optional<Moment> parse_time(std::string_view text);

}  // namespace sheaf::mongo
