// Which operations of a group must wait for which.
//
// Two things order them. Operations on one key form a chain, in which only reads may pass each
// other. And since a scan, such as find_all_by, may see any key, a collection's writes and scans
// take turns in phases.
#pragma once

#include "batch/queued_op.hpp"
#include "memory/hints.hpp"

#include <cstdint>
#include <list>
#include <map>
#include <utility>
#include <vector>

namespace sheaf::detail {

struct PhaseQueue;

/// An unbroken run of writes, or of scans, on one collection.
struct Phase {
    PhaseQueue* owner = nullptr;
    std::list<Phase>::iterator place;
    bool writes = false;
    std::size_t members = 0;
    /// Those that are held while an earlier phase lasts.
    QueuedOp::List held;
};

/// The phases of one collection in one group, the current one first.
struct PhaseQueue {
    std::list<Phase> list;
    /// Under `send_id`, the phases before `joining` travel whole, and `joined` of its members.
    std::uint64_t send_id = 0;
    std::list<Phase>::iterator joining;
    std::size_t joined = 0;
};

class KeyOrder {
public:
    /// Makes room for that many more, since growing step by step visits every operation again.
    void reserve(std::size_t count);
    /// Asks for the memory that `leave` will need.
    void prefetch_leave(const QueuedOp& op) const noexcept {
        prefetch(&buckets_[op.order_.hash & (buckets_.size() - 1)]);
    }
    /// The same for `enter`, if `op` turns out to be of that queue.
    void prefetch_entry(const QueuedOp& op, const GroupQueue& queue) const noexcept;

    /// Puts `op` behind all that entered before. If an identical find has yet to leave, it gives
    /// that one instead, and `op` does not enter.
    QueuedOp* enter(QueuedOp& op);
    /// Adds to `cleared` the held operations that now wait for nothing.
    void leave(QueuedOp& op, std::vector<QueuedOp*>& cleared);

    [[nodiscard]] static bool is_clear(const QueuedOp& op) noexcept {
        return (op.is_write ? op.order_.before == nullptr : !op.order_.behind_write) &&
               (op.order_.phase == nullptr || is_first(*op.order_.phase));
    }
    /// Whether it may be waiting for an operation that has not been flushed.
    [[nodiscard]] static bool waits_for_queue(const QueuedOp& op) noexcept;

    /// A number for a batch or call whose operations then `try_join` in submission order.
    std::uint64_t new_send_id() noexcept { return ++sends_; }
    /// Takes `op` along if all that it must follow are gone or have joined. If given, `next` gets
    /// the held operations that might join because of it.
    static bool try_join(QueuedOp& op, std::uint64_t send_id,
                         std::vector<QueuedOp*>* next = nullptr) {
        if (op.order_.before == nullptr && op.order_.after == nullptr &&
            op.order_.phase == nullptr) {
            op.order_.send_id = send_id;
            return true;
        }
        return join_in_order(op, send_id, next);
    }
    /// Marks it as held, until `leave` clears it.
    static void hold(QueuedOp& op) noexcept;

private:
    using Place = std::pair<const GroupQueue*, const CollectionInfo*>;

    static bool is_first(const Phase& phase) noexcept {
        return &phase == &phase.owner->list.front();
    }
    static bool same_chain(const QueuedOp& a, const QueuedOp& b) noexcept;
    static void wake_if_clear(QueuedOp& op, std::vector<QueuedOp*>& cleared);
    static bool join_in_order(QueuedOp& op, std::uint64_t send_id, std::vector<QueuedOp*>* next);
    static QueuedOp* find_duplicate(const QueuedOp& op, QueuedOp* last,
                                    const Phase* phase) noexcept;

    PhaseQueue& phases_of(const QueuedOp& op);
    void join_phase(QueuedOp& op, PhaseQueue& phases);
    void leave_phase(QueuedOp& op, std::vector<QueuedOp*>& cleared);
    void leave_chain(QueuedOp& op, std::vector<QueuedOp*>& cleared);
    void resize(std::size_t buckets);

    /// A hash table of each chain's last operation, linked through the operations.
    std::vector<QueuedOp*> buckets_ = std::vector<QueuedOp*>(64);
    std::size_t chains_ = 0;
    std::map<Place, PhaseQueue> phases_;
    std::uint64_t sends_ = 0;
};

}  // namespace sheaf::detail
