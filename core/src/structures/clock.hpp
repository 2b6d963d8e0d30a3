// The wall clock, as structures count it.
#pragma once

#include <sheaf/structures/value.hpp>

#include <chrono>
#include <cstdint>

namespace sheaf::detail {

/// No stored time is further from 1970, which leaves plugins room to move one without overflow.
inline constexpr std::int64_t max_microseconds = std::int64_t{1} << 62U;

inline Timestamp wall_time() noexcept {
    return std::chrono::floor<std::chrono::microseconds>(std::chrono::system_clock::now());
}

constexpr std::int64_t to_number(Timestamp time) noexcept {
    return time.time_since_epoch().count();
}

constexpr Timestamp to_timestamp(std::int64_t number) noexcept {
    return Timestamp(std::chrono::microseconds(number));
}

}  // namespace sheaf::detail
