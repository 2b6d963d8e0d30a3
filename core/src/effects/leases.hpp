// The durable effects that this process has reserved in one outbox.
#pragma once

#include "effects/outbox.hpp"
#include "effects/record.hpp"

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace sheaf::detail {

/// Renews each lease until it is given up. What is decided while one write is out leaves together
/// in the next. Make it with std::make_shared, and await `close` before letting go of it.
class Leases : public std::enable_shared_from_this<Leases> {
public:
    Leases(AsyncOperation& operation, Outbox outbox, std::chrono::milliseconds length);

    /// Takes over a record that was stored with a lease.
    void hold(const EffectRecord& record);
    /// Leases a record as it was read, and updates it. False if another process was first. If its
    /// last holder has died, that counts as an attempt, and it may be parked instead of leased.
    Task<bool> claim(EffectRecord& record, std::size_t max_attempts);

    /// Deletes the record if its effect has succeeded. Otherwise it counts the failure, parks the
    /// effect after `max_attempts`, and leaves it to whoever comes next.
    void release(EffectRecord& record, const EffectReport& report,
                 std::size_t max_attempts = SIZE_MAX);

    /// Waits for the writes, and gives the first error among them.
    Task<std::optional<Error>> close();

private:
    void enqueue(Request write);
    static Detached write_queue(std::shared_ptr<Leases> self);
    static Detached renew(std::shared_ptr<Leases> self);

    std::shared_ptr<AsyncOperation> operation_;
    Outbox outbox_;
    std::chrono::milliseconds length_;

    std::set<std::string> held_;
    /// When the first of the leases ends.
    WallTime expiry_ = WallTime::max();
    bool renewing_ = false;
    bool renewal_queued_ = false;

    std::vector<Request> queue_;
    bool writing_ = false;
    AsyncEvent written_;
    std::optional<Error> error_;
};

}  // namespace sheaf::detail
