// Which operations of a group must wait for which.
//
// Operations on one key keep their order through KeyOrder. Everything that spans keys is ordered by
// locks, of which an operation takes up to one of each kind:
//
//   kind        on                        for          keeps in order
//   scans       a collection              all threads  its writes, and find_all_by
//   collection  a collection              one thread   its writes, queries and fences
//   link        an entry's linked records one thread   every write, and all else
//   numbers     a collection's sequence   one thread   keyless creates, and keys they may get
//
// Among independent records, a read of one key can only conflict with a fence on its whole
// collection. Such fences are rare, so the read takes its lock only once there is one.
#pragma once

#include "batch/key_order.hpp"
#include "batch/lock_queue.hpp"

#include <array>
#include <cstdint>
#include <map>
#include <vector>

namespace sheaf::detail {

/// How an operation can depend on those on other keys.
struct Dependencies {
    /// The same for all records that can depend on each other, and 0 for independent ones.
    std::uintptr_t link = 0;
    /// It is a create that gets its key from a sequence; it names a key that one might get.
    bool needs_number = false;
    bool names_number = false;
};

class Order {
public:
    [[nodiscard]] KeyOrder& keys() noexcept { return keys_; }
    [[nodiscard]] const KeyOrder& keys() const noexcept { return keys_; }

    /// Puts `op` behind all that entered before. If it can share the result of an identical find,
    /// it gives that one.
    QueuedOp* enter(QueuedOp& op, const Dependencies& dependencies);

    // These three add to `freed` the operations that may no longer have to wait.

    void leave(QueuedOp& op, std::vector<QueuedOp*>& freed);
    /// Its thread's later calls no longer wait for it, unless they are on its key or scan.
    void release_thread(QueuedOp& op, std::vector<QueuedOp*>& freed);
    /// It has got its key from the sequence.
    void enter_key(QueuedOp& op, std::vector<QueuedOp*>& freed);

    [[nodiscard]] static bool is_clear(const QueuedOp& op) noexcept {
        return op.awaited_locks_ == 0 && KeyOrder::is_clear(op);
    }
    /// Whether it may be waiting for an operation that has not been flushed.
    [[nodiscard]] static bool waits_for_queue(const QueuedOp& op) noexcept {
        return op.awaited_locks_ != 0 || KeyOrder::waits_for_queue(op);
    }

    /// A number for a batch or call whose operations then try to join it, in submission order.
    std::uint64_t new_send_id() noexcept { return ++sends_; }
    /// Takes `op` along if all that it must follow are gone or have joined. If given, `next` gets
    /// operations that might join because of it.
    bool try_join(QueuedOp& op, std::uint64_t send_id, std::vector<QueuedOp*>* next = nullptr) {
        if (!KeyOrder::may_join(op, send_id) || (awaited_ > 0 && !join_locks(op, send_id, next))) {
            return false;
        }
        KeyOrder::join(op, send_id, next);
        return true;
    }
    /// The same for a hook that keeps no order: `op` must be clear, or continue a run.
    bool try_join_unordered(QueuedOp& op, std::uint64_t send_id) const {
        return awaited_ == 0 ? KeyOrder::is_clear(op) : join_run(op, send_id);
    }
    /// Whether it waits only for linked writes, of which the latest to join is of its own type and
    /// collection. Such a run shares a call even if the hook keeps no order.
    [[nodiscard]] static bool continues_run(const QueuedOp& op, std::uint64_t send_id) noexcept;

private:
    enum Kind : std::uint8_t { scans, collection, link, numbers, kinds };

    static LockQueue* queue_of(const QueuedOp& op, std::size_t kind) noexcept {
        return op.locks_ ? op.locks_->queues_[kind] : nullptr;
    }
    static bool awaits(const QueuedOp& op, std::size_t kind) noexcept {
        return (op.awaited_locks_ & (1U << kind)) != 0;
    }
    static void set_awaited(QueuedOp& op, std::size_t kind, bool waits) noexcept;

    static bool may_share(const QueuedOp& leader, const QueuedOp& op) noexcept;
    static bool join_locks(QueuedOp& op, std::uint64_t send_id, std::vector<QueuedOp*>* next);
    static bool join_run(QueuedOp& op, std::uint64_t send_id);

    QueuedOp* enter_with_locks(QueuedOp& op, const Dependencies& dependencies);
    void lock_earlier_reads(const QueuedOp& fence);
    void choose_locks(QueuedOp& op, const Dependencies& dependencies);
    void choose_dependency_locks(QueuedOp& op, const Dependencies& dependencies);
    LockQueue& choose(QueuedOp& op, Kind kind, std::uintptr_t subject, LockMode mode);
    void look_up(const LockName& name);
    void lock(QueuedOp& op, std::size_t kind, const QueuedOp* leader);
    void unlock_all(QueuedOp& op, std::vector<QueuedOp*>& freed);
    void unlock(QueuedOp& op, std::size_t kind, std::vector<QueuedOp*>& freed);
    void note_grants(std::size_t kind, std::vector<QueuedOp*>& freed);
    void erase_if_unused(LockQueue* queue);

    KeyOrder keys_;
    /// A lock exists only while it has requests, or is the latest of its kind to be looked up.
    std::map<LockName, LockQueue> locks_;
    std::array<LockQueue*, kinds> latest_{};
    /// How many requests are not granted.
    std::size_t awaited_ = 0;
    std::size_t collection_fences_ = 0;
    std::uint64_t sends_ = 0;
    std::vector<QueuedOp*> granted_;
};

}  // namespace sheaf::detail
