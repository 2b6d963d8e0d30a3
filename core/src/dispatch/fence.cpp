#include "dispatch/fence.hpp"

#include "ops/input.hpp"

#include <algorithm>
#include <set>

namespace sheaf::detail {
namespace {

/// Up to this many writes, a fence has an operation for each key, and leaves other keys alone.
/// Otherwise it has one for each collection.
constexpr std::size_t most_fenced_keys = 256;

/// The first write to each key, or else to each collection.
std::vector<const Request*> distinct_targets(std::span<const Request> writes, bool by_key) {
    std::vector<const Request*> targets;
    std::set<std::pair<const CollectionInfo*, std::string_view>> seen;
    for (const auto& write : writes) {
        const auto key = by_key ? std::string_view(write.key) : std::string_view();
        if (seen.insert({write.collection, key}).second) {
            targets.push_back(&write);
        }
    }
    return targets;
}

}  // namespace

// On a key it holds up other threads too. So it keeps off keys while a session is open: its writes
// may be waiting for that session's locks, and the session's thread for a find on such a key.
Fence::Fence(Pipeline& pipeline, const WorkGuard& /*guard*/, std::span<const Request> writes,
             std::string_view group, std::optional<std::chrono::milliseconds> timeout)
    : pipeline_(pipeline) {
    const bool by_key = writes.size() <= most_fenced_keys && pipeline.open_sessions_ == 0 &&
                        std::ranges::all_of(writes, &Request::has_key);
    const auto id = ++pipeline.many_calls_;
    std::vector<State*> owned;
    for (const Request* write : distinct_targets(writes, by_key)) {
        auto& op = *ops_.emplace_back(pipeline.make_op(*write->collection, write->type));
        op.path = Path::fence;
        op.many_id = id;
        op.background = true;
        if (by_key) {
            op.copy_key(*write);
        }
        set_group(op, group);
        if (timeout) {
            set_timeout(op, *timeout);
        }
    }
    for (const auto& op : ops_) {
        owned.push_back(Ref<RoutedOp>(op).detach());
        collections_.insert(op->collection);
    }
    for (const auto* collection : collections_) {
        pipeline.cache_.begin_job(*collection);
    }
    pipeline.loop_.add_exempt(ops_.size());
    // Through the thread's tick, if it has one, which then hands over the earlier calls first.
    if (!pipeline.ticks_.hold(owned)) {
        pipeline.loop_.submit(owned, true);
    }
}

Fence::~Fence() {
    for (const auto* collection : collections_) {
        pipeline_.cache_.end_job(*collection);
    }
    auto& loop = pipeline_.loop_;
    loop.post([&loop, &dispatcher = pipeline_.dispatcher_, ops = std::move(ops_)] {
        for (const auto& op : ops) {
            dispatcher.lift(*op);
        }
        // They are pending until the end of this pass.
        loop.post([&loop, count = ops.size()] { loop.remove_exempt(count); });
    });
}

Task<void> Fence::wait() const {
    co_await all_ready(ops_);
    for (const auto& op : ops_) {
        if (const auto* error = op->error()) {
            throw Error(error->code(), "time ran out behind an earlier call on " +
                                           quote(op->collection->name) + "; nothing was written");
        }
    }
}

Task<void> all_ready(const std::vector<Ref<RoutedOp>>& ops) {
    for (const auto& op : ops) {
        AsyncEvent completed;
        op->when_ready([&completed] { completed.set(); });
        co_await completed.wait();
    }
}

}  // namespace sheaf::detail
