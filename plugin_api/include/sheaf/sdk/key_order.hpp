// Paging in key order through an index on integers.
//
// Key order is by text, where 10 comes before 9. But among integers of one sign and one number of
// digits, it is the order of their magnitudes. So the first n keys lie among the first n of each
// such range, and an index finds those.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::plugin {

/// The integers from `low` to `high`, both included, which share their sign and number of digits.
struct IntegerKeyRange {
    /// Whether key order runs from `high` down to `low`, as it does for negative numbers.
    [[nodiscard]] bool descending() const noexcept { return high < 0; }

    /// The part whose keys come after the key `after`, and not after the key `last`. Either may be
    /// absent. Nothing if that part is empty.
    [[nodiscard]] std::optional<IntegerKeyRange> slice(
        const std::optional<std::string>& after,
        const std::optional<std::string>& last = std::nullopt) const {
        const auto begin = after ? count_up_to(*after) : 0;
        const auto end = last ? count_up_to(*last) : size();
        if (begin >= end) {
            return std::nullopt;
        }
        return descending() ? IntegerKeyRange{at(end - 1), at(begin)}
                            : IntegerKeyRange{at(begin), at(end - 1)};
    }

    std::int64_t low = 0;
    std::int64_t high = 0;

private:
    [[nodiscard]] std::int64_t size() const noexcept { return high - low + 1; }
    [[nodiscard]] std::int64_t at(std::int64_t position) const noexcept {
        return descending() ? high - position : low + position;
    }

    /// How many of the keys do not come after `key`.
    [[nodiscard]] std::int64_t count_up_to(std::string_view key) const {
        std::int64_t count = 0;
        for (auto end = size(); count < end;) {
            const auto middle = count + ((end - count) / 2);
            if (std::to_string(at(middle)) > key) {
                end = middle;
            } else {
                count = middle + 1;
            }
        }
        return count;
    }
};

/// The ranges, at most 38, that cover the integers from `least` to `greatest`. For each sign those
/// with the most digits come first, since they mostly hold the most keys.
inline std::vector<IntegerKeyRange> integer_key_ranges(std::int64_t least = INT64_MIN,
                                                       std::int64_t greatest = INT64_MAX) {
    constexpr std::int64_t largest_power = 1'000'000'000'000'000'000;
    std::vector<IntegerKeyRange> ranges;
    const auto add = [&](std::int64_t low, std::int64_t high) {
        if (low <= greatest && high >= least && least <= greatest) {
            ranges.push_back({std::max(low, least), std::min(high, greatest)});
        }
    };
    for (auto power = largest_power; power > 0; power /= 10) {
        add(power == largest_power ? INT64_MIN : 1 - (power * 10), -power);
    }
    for (auto power = largest_power; power > 0; power /= 10) {
        add(power == 1 ? 0 : power, power == largest_power ? INT64_MAX : (power * 10) - 1);
    }
    return ranges;
}

}  // namespace sheaf::plugin
