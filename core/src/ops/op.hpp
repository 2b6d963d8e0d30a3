// One call on its way through the store. It is its own future's state, so a call allocates once.
#pragma once

#include "memory/hot.hpp"
#include "memory/pool.hpp"
#include "ops/notes.hpp"
#include "ops/request.hpp"

#include <sheaf/call_options.hpp>
#include <sheaf/detail/state.hpp>
#include <sheaf/observe.hpp>

#include <boost/intrusive/list_hook.hpp>

#include <atomic>
#include <cstdint>

namespace sheaf::detail {

class Call;
struct Batch;
struct BoundHook;
struct Lane;
struct Phase;

/// How a call leaves.
enum class Path : std::uint8_t { queued, alone, many };

/// Leaves its list when it is told to, without needing the list.
using ListHook =
    boost::intrusive::list_member_hook<boost::intrusive::link_mode<boost::intrusive::auto_unlink>>;

/// The caller's thread fills it in. From `Engine::submit` on, only the loop touches it, apart from
/// plugins, which read the Request, and the future, which reads `outcome` once it is ready.
struct Op final : State, Request {
    enum class Stage : std::uint8_t {
        /// Not yet with the batcher.
        fresh,
        queued,
        /// Flushed, and waiting for a batch.
        due,
        /// Waiting for an earlier operation that it conflicts with.
        held,
        /// Held, but it may join the batch that is being filled.
        invited,
        /// In a batch.
        sent,
        /// It shares the result of `leader`.
        following,
        gone,
    };

    Op(Ref<Context> context, const CollectionInfo& of, OpType what) noexcept
        : State(std::move(context)), Request(of, what), is_write(!is_read(what)) {}

    static void* operator new(std::size_t size) { return pool::allocate(size); }
    static void operator delete(void* op, std::size_t size) noexcept { pool::free(op, size); }

    void cancel() override;

    Outcome outcome;
    Notes notes;

    // The caller's choices.
    const bool is_write;
    Path path = Path::queued;
    FetchPolicy policy = FetchPolicy::cache_first;
    std::atomic<bool> cancel_requested{false};
    /// A fetch that only refreshes the cache: no caller, and no lifecycle hooks.
    bool background = false;
    /// It is from a Tick that is still open, so its arrival is no reason to flush.
    bool lingers = false;
    /// Tells the operations of one `*_many` call from those of the next.
    std::uint32_t bundle = 0;
    /// Zero for the store's.
    std::uint32_t timeout_ms = 0;

    // Kept by the batcher.
    Stage stage = Stage::fresh;
    FlushReason reason = FlushReason::unqueued;
    /// It has tried to travel with its predecessors, in vain, and now waits for its turn.
    bool solo = false;
    /// How many still wait for its result: its own caller, and its followers.
    std::uint32_t callers = 1;
    std::uint64_t sequence = 0;
    Time queued_at;
    Time deadline = Time::max();
    Lane* lane = nullptr;
    Batch* batch = nullptr;
    Op* leader = nullptr;
    /// Links a leader to its followers, the latest first.
    Op* next_follower = nullptr;
    ListHook queue_hook;
    ListHook deadline_hook;

    // Kept by KeyOrder.
    bool chained = false;
    bool behind_write = false;
    std::uint32_t hash = 0;
    /// The batch or call in which this and all before it on its key travel, or 0.
    std::uint64_t ticket = 0;
    Op* before = nullptr;
    Op* after = nullptr;
    Op* next_in_bucket = nullptr;
    Phase* phase = nullptr;

    // Kept by the dispatcher.
    bool answered = false;
    /// The Routing that `step` points into.
    std::uint32_t routing_id = 0;
    /// The position in its batch's report, and in its call.
    std::uint32_t report_index = 0;
    std::uint32_t call_index = 0;
    /// The next hook of its route, which ends with null.
    const BoundHook* const* step = nullptr;
    Call* call = nullptr;

    /// Kept by the cache, and 0 unless the cache expects to hear how it ended.
    std::uint64_t cache_clock = 0;
};

}  // namespace sheaf::detail
