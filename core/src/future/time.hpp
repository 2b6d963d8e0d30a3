// The clock of deadlines and timers.
#pragma once

#include <algorithm>
#include <chrono>

namespace sheaf::detail {

using Time = std::chrono::steady_clock::time_point;

/// A longer wait would overflow the clock.
inline constexpr std::chrono::hours longest_wait(24 * 365 * 100);

/// `now + span`, where a span too long for the clock is cut to a century.
inline Time later(Time now, std::chrono::milliseconds span) noexcept {
    return now + std::min<std::chrono::milliseconds>(span, longest_wait);
}

}  // namespace sheaf::detail
