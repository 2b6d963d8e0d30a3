// A durable effect as it is stored. docs/bulks.md describes the format.
#pragma once

#include "bulk/effect.hpp"

#include <chrono>
#include <cstdint>
#include <string>

namespace sheaf::detail {

/// Processes compare leases and pauses, so these are on the wall clock.
using WallTime = std::chrono::sys_time<std::chrono::milliseconds>;

WallTime wall_now() noexcept;

/// What changes from one attempt to the next.
struct RetryState {
    /// For a record whose lease has run out. Whoever lives gives a lease up, or renews it.
    [[nodiscard]] bool was_cut_short() const noexcept { return leased_until != WallTime(); }

    WallTime leased_until{};
    std::size_t attempts = 0;
    WallTime failed_at{};
    std::string last_error;
    bool parked = false;
};

/// The key ends in the number of times that the lease has changed hands. So whoever takes it moves
/// the record to a new key, which only one can do, and a former holder's writes find nothing.
struct EffectRecord {
    /// Throws `unsupported` for a newer format, and `backend` for anything else that it cannot
    /// read.
    static EffectRecord parse(const Item& item, const CollectionInfo& collection);

    [[nodiscard]] std::string key() const;
    [[nodiscard]] Request insertion(const CollectionInfo& collection) const;

    Effect effect;
    std::uint64_t claims = 0;
    RetryState retry;
};

Request deletion(const CollectionInfo& collection, std::string key);
/// `type` is `bulk_update` or `bulk_patch`.
Request change(const CollectionInfo& collection, OpType type, std::string key,
               const RetryState& retry);
Request renewal(const CollectionInfo& collection, std::string key, WallTime until);

}  // namespace sheaf::detail
