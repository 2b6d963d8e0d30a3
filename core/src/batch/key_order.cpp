#include "batch/key_order.hpp"

#include <bit>
#include <cstring>
#include <string_view>
#include <utility>

namespace sheaf::detail {
namespace {

/// How far back among a key's reads an identical one is looked for.
constexpr int duplicate_search_depth = 32;
/// The table grows to four buckets a chain, and is given up when a burst above this is over.
constexpr std::size_t most_idle_buckets = std::size_t{1} << 16U;

/// Scans are chained by their arguments, only so that identical ones meet.
std::string_view chain_name(const QueuedOp& op) noexcept {
    return op.type == OpType::find_all_by ? op.arguments() : std::string_view(op.key);
}

/// The writes of a list or a log have no key, and share the chain of the empty one.
bool has_chain(const QueuedOp& op) noexcept {
    return op.has_key || op.type == OpType::find_all_by ||
           (op.is_write && !op.collection->holds_records());
}

template <class Word>
std::uint64_t load(const char* bytes) noexcept {
    Word word;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

std::uint64_t mix(std::uint64_t hash, std::uint64_t word) noexcept {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ (hash >> 32U);
}

/// Inline, because for a short key a call to std::hash costs as much as all the rest of `enter`.
/// The addresses seed it, so that keys cannot be chosen in advance to collide.
std::uint32_t hash_of(const QueuedOp& op, const GroupQueue* queue) noexcept {
    const auto name = chain_name(op);
    const char* bytes = name.data();
    std::size_t size = name.size();
    auto hash = mix(reinterpret_cast<std::uintptr_t>(queue) + size,
                    reinterpret_cast<std::uintptr_t>(op.collection) << 16U);
    for (; size > 8; size -= 8, bytes += 8) {
        hash = mix(hash, load<std::uint64_t>(bytes));
    }
    std::uint64_t tail = 0;
    if (size >= 4) {
        tail = load<std::uint32_t>(bytes) << 32U | load<std::uint32_t>(bytes + size - 4);
    } else if (size > 0) {
        tail = load<std::uint8_t>(bytes) << 16U | load<std::uint8_t>(bytes + size / 2) << 8U |
               load<std::uint8_t>(bytes + size - 1);
    }
    return static_cast<std::uint32_t>(mix(mix(hash, tail), 0));
}

}  // namespace

bool KeyOrder::same_chain(const QueuedOp& a, const QueuedOp& b) noexcept {
    return a.chain_.hash_ == b.chain_.hash_ && a.queue_ == b.queue_ &&
           a.collection == b.collection &&
           (a.type == OpType::find_all_by) == (b.type == OpType::find_all_by) &&
           chain_name(a) == chain_name(b);
}

void KeyOrder::reserve(std::size_t count) {
    if (4 * (chains_ + count) > buckets_.size()) {
        resize(std::bit_ceil(4 * (chains_ + count)));
    }
}

void KeyOrder::prefetch_entry(const QueuedOp& op, const GroupQueue& queue) const noexcept {
    prefetch(&buckets_[hash_of(op, &queue) & (buckets_.size() - 1)]);
}

QueuedOp* KeyOrder::enter(QueuedOp& op, MayShare may_share) {
    if (!has_chain(op)) {
        return nullptr;
    }
    op.chain_.hash_ = hash_of(op, op.queue_);
    QueuedOp** link = &buckets_[op.chain_.hash_ & (buckets_.size() - 1)];
    while (*link != nullptr && !same_chain(**link, op)) {
        link = &(*link)->chain_.next_in_bucket_;
    }
    if (QueuedOp* last = *link) {
        int depth = op.is_write ? 0 : duplicate_search_depth;
        for (QueuedOp* other = last; other != nullptr && !other->is_write && depth-- > 0;
             other = other->chain_.before_) {
            if (may_share(*other, op)) {
                return other;
            }
        }
        if (last->sequence_ > op.sequence_) {
            insert_before(op, *last);
            return nullptr;
        }
        op.chain_.before_ = last;
        op.chain_.behind_write_ = last->is_write || last->chain_.behind_write_;
        op.chain_.next_in_bucket_ = last->chain_.next_in_bucket_;
        last->chain_.after_ = &op;
    } else {
        ++chains_;
    }
    *link = &op;
    op.chain_.chained_ = true;
    if (4 * chains_ > buckets_.size()) {
        resize(2 * buckets_.size());
    }
    return nullptr;
}

// For a create that gets its key from a sequence, after later operations have named that key.
SHEAF_NOINLINE void KeyOrder::insert_before(QueuedOp& write, QueuedOp& last) noexcept {
    write.chain_.after_ = &last;
    QueuedOp* before = &last;
    for (; before != nullptr && before->sequence_ > write.sequence_;
         before = before->chain_.before_) {
        before->chain_.behind_write_ = true;
        write.chain_.after_ = before;
    }
    write.chain_.chained_ = true;
    write.chain_.before_ = before;
    write.chain_.after_->chain_.before_ = &write;
    if (before != nullptr) {
        write.chain_.behind_write_ = before->is_write || before->chain_.behind_write_;
        before->chain_.after_ = &write;
    }
}

std::vector<QueuedOp*> KeyOrder::of_collection(const QueuedOp& like) const {
    std::vector<QueuedOp*> found;
    std::size_t unseen = chains_;
    for (auto bucket = buckets_.begin(); unseen > 0; ++bucket) {
        for (QueuedOp* last = *bucket; last != nullptr; last = last->chain_.next_in_bucket_) {
            --unseen;
            const bool same = last->collection == like.collection && last->queue_ == like.queue_;
            for (QueuedOp* op = last; same && op != nullptr; op = op->chain_.before_) {
                found.push_back(op);
            }
        }
    }
    return found;
}

bool KeyOrder::waits_for_queue(const QueuedOp& op) noexcept {
    if (is_clear(op)) {
        return false;
    }
    // A write that is not queued has seen to all before it.
    for (const QueuedOp* other = op.chain_.before_; other != nullptr;
         other = other->chain_.before_) {
        if (other->stage_ == Stage::queued || other->is_write) {
            return other->stage_ == Stage::queued;
        }
    }
    return false;
}

void KeyOrder::leave(QueuedOp& op, std::vector<QueuedOp*>& freed) {
    if (!std::exchange(op.chain_.chained_, false)) {
        return;
    }
    if (op.chain_.before_ != nullptr) {
        op.chain_.before_->chain_.after_ = op.chain_.after_;
    }
    if (op.chain_.after_ == nullptr) {
        QueuedOp** link = &buckets_[op.chain_.hash_ & (buckets_.size() - 1)];
        while (*link != &op) {
            link = &(*link)->chain_.next_in_bucket_;
        }
        if (op.chain_.before_ != nullptr) {
            op.chain_.before_->chain_.next_in_bucket_ = op.chain_.next_in_bucket_;
            *link = op.chain_.before_;
            return;
        }
        *link = op.chain_.next_in_bucket_;
        if (--chains_ == 0 && buckets_.size() > most_idle_buckets) {
            buckets_ = std::vector<QueuedOp*>(most_idle_buckets);
        }
        return;
    }
    op.chain_.after_->chain_.before_ = op.chain_.before_;
    if (!op.is_write || op.chain_.behind_write_) {
        return freed.push_back(op.chain_.after_);
    }
    for (QueuedOp* next = op.chain_.after_; next != nullptr;
         next = next->is_write ? nullptr : next->chain_.after_) {
        next->chain_.behind_write_ = false;
        freed.push_back(next);
    }
}

SHEAF_NOINLINE void KeyOrder::resize(std::size_t buckets) {
    for (QueuedOp* op : std::exchange(buckets_, std::vector<QueuedOp*>(buckets))) {
        while (op != nullptr) {
            QueuedOp*& head = buckets_[op->chain_.hash_ & (buckets - 1)];
            QueuedOp* const next = std::exchange(op->chain_.next_in_bucket_, head);
            head = std::exchange(op, next);
        }
    }
}

}  // namespace sheaf::detail
