// What stands behind Store::tick: a buffer per thread, handed to the loop in one piece.
#pragma once

#include "batch/batcher.hpp"
#include "runtime/loop.hpp"

#include <atomic>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

namespace sheaf::detail {

struct OpenTick;

/// The open ticks of one store. Safe from any thread.
class Ticks {
public:
    Ticks(Loop& loop, Batcher& batcher) noexcept : loop_(loop), batcher_(batcher) {}

    /// With null, batching is off and ticks hold nothing.
    void configure(const Rules* rules) noexcept;

    /// Null if this thread has one open already, or if there is nothing to hold.
    std::shared_ptr<TickState> begin();
    /// Takes over the references, which are to QueuedOps, if this thread has an open tick.
    bool hold(std::span<State* const> ops);
    /// Hands over what every open tick holds. With `close` they end, and no more begin.
    void release_all(bool close);

private:
    friend struct OpenTick;

    void end(OpenTick& tick);
    void hand_over(OpenTick& tick, bool ends);

    Loop& loop_;
    Batcher& batcher_;
    std::atomic<bool> batching_{false};
    /// A tick hands over early when it may hold a full batch.
    std::atomic<std::size_t> full_size_{unlimited};
    std::atomic<std::size_t> full_bytes_{unlimited};

    std::mutex mutex_;
    std::vector<std::shared_ptr<OpenTick>> open_;
    bool closed_ = false;
};

}  // namespace sheaf::detail
