// An operation with the batcher's share of its state.
#pragma once

#include "batch/lock_queue.hpp"
#include "future/time.hpp"
#include "memory/list.hpp"
#include "ops/op.hpp"

#include <sheaf/observe.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>

namespace sheaf::detail {

struct Batch;

/// Where the batcher has an operation.
enum class Stage : std::uint8_t {
    /// Not yet added.
    fresh,
    queued,
    /// Flushed, and waiting for a batch.
    due,
    /// Flushed, and waiting for a busy backend.
    gathering,
    /// Waiting for an earlier operation that it conflicts with.
    held,
    /// Held, but it may join the batch that is being filled.
    candidate,
    /// In a batch.
    sent,
    /// It shares the result of its leader.
    following,
    removed,
};

/// An operation's place among those on its key.
class ChainLinks {
    friend class KeyOrder;

    bool chained_ = false;
    bool behind_write_ = false;
    std::uint32_t hash_ = 0;
    /// The batch or call in which this and all before it on its key travel, or 0.
    std::uint64_t send_id_ = 0;
    QueuedOp* before_ = nullptr;
    QueuedOp* after_ = nullptr;
    QueuedOp* next_in_bucket_ = nullptr;
};

/// The locks that an operation has asked for, by their kind. Most finds have none.
class LockRequests {
public:
    static void* operator new(std::size_t size) { return pool::allocate(size); }
    static void operator delete(void* locks, std::size_t size) noexcept { pool::free(locks, size); }

private:
    friend class Order;

    std::array<LockQueue*, 4> queues_{};
    std::array<LockMode, 4> modes_{};
};

/// Only this folder's classes change that state. The parts above can read some of it.
class QueuedOp : public Op {
public:
    using Op::Op;

    [[nodiscard]] Stage stage() const noexcept { return stage_; }
    /// Whether the batcher has it, and its caller still waits for its result.
    [[nodiscard]] bool is_awaited() const noexcept {
        return stage_ != Stage::fresh && stage_ != Stage::removed && !abandoned_;
    }
    /// Its place in the order in which operations were added.
    [[nodiscard]] std::uint64_t sequence() const noexcept { return sequence_; }
    [[nodiscard]] Time queued_at() const noexcept { return queued_at_; }
    [[nodiscard]] FlushReason reason() const noexcept { return reason_; }
    /// Null unless it is in one.
    [[nodiscard]] Batch* batch() const noexcept { return batch_; }

    /// The operation that is sent for it: itself, unless it shares an identical find.
    [[nodiscard]] QueuedOp& leader() noexcept { return leader_ != nullptr ? *leader_ : *this; }
    /// For a leader: how many still wait for its result, and until when the last of them does.
    [[nodiscard]] std::uint32_t callers() const noexcept { return callers_; }
    [[nodiscard]] Time last_deadline() const noexcept {
        auto last = Time::min();
        for (const QueuedOp* caller = this; caller != nullptr; caller = caller->next_follower_) {
            last = caller->abandoned_ ? last : std::max(last, caller->deadline_);
        }
        return last;
    }
    /// See Batcher::take_followers.
    [[nodiscard]] QueuedOp* next_follower() const noexcept { return next_follower_; }

private:
    friend class Batcher;
    friend class Deadlines;
    friend class KeyOrder;
    friend class Lanes;
    friend class Order;
    friend class Ticks;

    Stage stage_ = Stage::fresh;
    FlushReason reason_ = FlushReason::unqueued;
    /// It is from a Tick that is still open, so its arrival is no reason to flush.
    bool in_open_tick_ = false;
    /// It has tried in vain to travel with those before it, and now waits until they are done.
    bool must_wait_ = false;
    /// Its caller has stopped waiting.
    bool abandoned_ = false;
    /// A bit for each kind of lock that it has asked for, and not got yet.
    std::uint8_t awaited_locks_ = 0;
    std::uint32_t callers_ = 1;
    std::uint64_t sequence_ = 0;
    Time queued_at_;
    Time deadline_ = Time::max();
    GroupQueue* queue_ = nullptr;
    Batch* batch_ = nullptr;
    QueuedOp* leader_ = nullptr;
    /// Links a leader to its followers, the latest first.
    QueuedOp* next_follower_ = nullptr;
    ListHook queue_hook_;
    ListHook deadline_hook_;
    ChainLinks chain_;
    std::unique_ptr<LockRequests> locks_;

public:
    /// An operation is in one such list at most.
    using List = ListOf<QueuedOp, &QueuedOp::queue_hook_>;
};

}  // namespace sheaf::detail
