// One call on its way through the store.
#pragma once

#include "memory/pool.hpp"
#include "ops/hook_meta.hpp"
#include "ops/request.hpp"

#include <sheaf/call_options.hpp>
#include <sheaf/detail/state.hpp>

#include <cstdint>

namespace sheaf::detail {

/// How a call leaves.
enum class Path : std::uint8_t { queued, alone, many };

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

    /// Tells the operations of one `*_many` call from those of the next.
    std::uint32_t many_id = 0;
    /// Zero for the store's.
    std::uint32_t timeout_ms = 0;
    const bool is_write;
    Path path = Path::queued;
    FetchPolicy policy = FetchPolicy::cache_first;
    /// A fetch that only refreshes the cache: no caller, and no lifecycle hooks.
    bool background = false;
};

}  // namespace sheaf::detail
