// What a caller can choose for one bulk.
#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>

namespace sheaf {

struct BulkOptions {
    /// How many effects run at once. 1 is strict order.
    std::size_t concurrency = 10;
    /// False lets each write land or fail by itself. Then a bulk may span plugins, and use a
    /// backend without transactions; but it cannot be durable, or part of a session.
    bool atomic = true;
    /// Stores the effects with the writes, so that `Effects::resume` runs what fails or what a
    /// crash cuts short.
    bool durable = false;
    /// For a bulk of a session: commit by itself, now. Where that would wait for the session's
    /// own lock, phase 1 fails as `conflict`.
    bool skip_session = false;
    /// What plugins see as the group of the writes and the effects.
    std::string group{};
    /// For each call of phase 1. Without it the store's time-out applies.
    std::optional<std::chrono::milliseconds> timeout{};
    /// How long durable effects stay reserved for this process once it has died. While it lives,
    /// it renews the lease.
    std::chrono::milliseconds lease{5'000};
};

}  // namespace sheaf
