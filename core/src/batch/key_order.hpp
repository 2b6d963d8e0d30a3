// The order of the operations on one key. They form a chain, in which only reads may pass each
// other.
#pragma once

#include "batch/queued_op.hpp"
#include "memory/hints.hpp"

#include <cstdint>
#include <vector>

namespace sheaf::detail {

class KeyOrder {
public:
    /// Whether the second find may take the result of the first.
    using MayShare = bool (*)(const QueuedOp& leader, const QueuedOp& op);

    /// Makes room for that many more, since growing step by step visits every operation again.
    void reserve(std::size_t count);
    /// Asks for the memory that `leave` will need.
    void prefetch_leave(const QueuedOp& op) const noexcept {
        prefetch(&buckets_[op.chain_.hash_ & (buckets_.size() - 1)]);
    }
    /// The same for `enter`, if `op` turns out to be of that queue.
    void prefetch_entry(const QueuedOp& op, const GroupQueue& queue) const noexcept;

    /// Puts `op` at the place that its sequence number gives it, which as a rule is the last. If a
    /// find of that key since the last write can be shared, it gives that one, and `op` stays out.
    QueuedOp* enter(QueuedOp& op, MayShare may_share);
    /// Adds to `freed` the operations that may have waited for this one alone.
    void leave(QueuedOp& op, std::vector<QueuedOp*>& freed);

    /// All that are of the same collection and group as `like`. It reads the whole table.
    [[nodiscard]] std::vector<QueuedOp*> of_collection(const QueuedOp& like) const;

    [[nodiscard]] static bool is_clear(const QueuedOp& op) noexcept {
        return op.is_write ? op.chain_.before_ == nullptr : !op.chain_.behind_write_;
    }
    /// Whether it waits for an operation that has not been flushed.
    [[nodiscard]] static bool waits_for_queue(const QueuedOp& op) noexcept;

    /// Whether all that it must follow are gone, or have joined that batch or call.
    [[nodiscard]] static bool may_join(const QueuedOp& op, std::uint64_t send_id) noexcept {
        return is_clear(op) || op.chain_.before_->chain_.send_id_ == send_id;
    }
    /// If given, `next` gets the operation that may join because of this one.
    static void join(QueuedOp& op, std::uint64_t send_id, std::vector<QueuedOp*>* next) {
        if (op.chain_.before_ == nullptr || op.chain_.before_->chain_.send_id_ == send_id) {
            op.chain_.send_id_ = send_id;
            if (op.chain_.after_ != nullptr && next != nullptr) {
                next->push_back(op.chain_.after_);
            }
        }
    }

private:
    static bool same_chain(const QueuedOp& a, const QueuedOp& b) noexcept;
    static void insert_before(QueuedOp& write, QueuedOp& last) noexcept;
    void resize(std::size_t buckets);

    /// A hash table of each chain's last operation, linked through the operations.
    std::vector<QueuedOp*> buckets_ = std::vector<QueuedOp*>(64);
    std::size_t chains_ = 0;
};

}  // namespace sheaf::detail
