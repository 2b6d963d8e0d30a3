// One call on its way through the store.
#pragma once

#include "memory/pool.hpp"
#include "ops/hook_meta.hpp"
#include "ops/request.hpp"

#include <sheaf/call_options.hpp>
#include <sheaf/detail/state.hpp>

#include <cstdint>

namespace sheaf::detail {

/// How a call leaves. A fence never does: it holds a place in the order for writes that go as a
/// job. A page is a query with a cursor: it leaves alone, and has a route of its own.
enum class Path : std::uint8_t { queued, alone, many, page, fence };

/// A number that no thread has, and the calling thread's own. Neither is 0.
std::uint32_t new_origin() noexcept;
inline std::uint32_t this_origin() noexcept {
    static constinit thread_local std::uint32_t origin = 0;
    return origin != 0 ? origin : (origin = new_origin());
}

/// What every part may know of an operation: the request, the caller's choices, and the outcome.
/// The parts above derive from it to add their private state, and it is its own future's state, so
/// a call allocates once.
///
/// The caller's thread fills it in. Once it is submitted only the loop touches it, apart from
/// plugins, which read the Request, and the future, which reads `outcome` once it is ready.
class Op : public State, public Request {
public:
    Op(Ref<Context> context, const CollectionInfo& of, OpType what) noexcept
        : State(std::move(context)), Request(of, what), is_write(!is_read(what)) {}

    static void* operator new(std::size_t size) { return pool::allocate(size); }
    static void operator delete(void* op, std::size_t size) noexcept { pool::free(op, size); }

    /// Whether it is the host's own call on records, and not part of Sheaf's bookkeeping.
    [[nodiscard]] bool is_host_call() const noexcept {
        return is_record_op(type) && !background && collection->plugin.empty();
    }

    Outcome outcome;
    HookMeta meta;

    /// From the cache, and 0 unless it expects to hear how the operation ended. Identical finds
    /// with the same token may share a fetch that has already left.
    std::uint64_t cache_token = 0;
    /// Calls of one origin keep their order where it can matter. With 0, only those on a key do.
    std::uint32_t origin = this_origin();
    /// The Routing that was current when the call was made.
    std::uint32_t routing_id = 0;
    /// Tells the operations of one `*_many` call, or of one fence, from those of the next.
    std::uint32_t many_id = 0;
    /// Zero for the store's.
    std::uint32_t timeout_ms = 0;
    const bool is_write;
    Path path = Path::queued;
    FetchPolicy policy = FetchPolicy::cache_first;
    /// A fetch that only refreshes the cache: no caller, and no lifecycle hooks.
    bool background = false;
    /// It is one of the writes that a fence holds a place for, so it has no place on its key.
    bool behind_fence = false;
};

/// Whether it gets its key from its collection's sequence, if there is one.
inline bool takes_number(const Request& request) noexcept {
    return !request.has_key && (request.type == OpType::create || request.type == OpType::index);
}

}  // namespace sheaf::detail
