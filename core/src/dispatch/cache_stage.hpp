// The place on an operation's way where a cache attaches. By itself it is no cache.
#pragma once

#include "dispatch/routed_op.hpp"
#include "ops/written_keys.hpp"

#include <atomic>
#include <cstdint>

namespace sheaf::detail {

/// Safe from any thread.
class CacheStage {
public:
    virtual ~CacheStage() = default;

    [[nodiscard]] bool enabled() const noexcept { return enabled_.load(); }

    /// Before the batcher. It may resolve `op.outcome`, and then may give a fetch to send in the
    /// operation's place, which refreshes the cache.
    Ref<RoutedOp> enter(RoutedOp& op);
    /// Once it has its outcome, whether or not it has entered.
    void leave(const RoutedOp& op) {
        if (op.cache_token != 0 || (op.is_write && enabled() && op.path != Path::fence)) {
            finish(op, op.cache_token);
        }
    }
    /// A job is about to write to the collection, or has done so. Meanwhile no find hits.
    virtual void begin_job(const CollectionInfo& /*collection*/) {}
    virtual void end_job(const CollectionInfo& /*collection*/) {}
    /// For writes that did not take this way, or that landed after they had left.
    virtual void invalidate(const WrittenKeys& /*written*/) {}

protected:
    void set_enabled(bool enabled) noexcept { enabled_ = enabled; }

    /// Only while it is enabled. It may resolve `op.outcome`. A token other than 0 is handed to
    /// `finish`: for the operation itself or, if that is resolved, for a fetch in its place.
    virtual std::uint64_t begin(Op& /*op*/) { return 0; }
    /// For each operation that has a token, and each write.
    virtual void finish(const QueuedOp& /*op*/, std::uint64_t /*token*/) {}

private:
    std::atomic<bool> enabled_{false};
};

}  // namespace sheaf::detail
