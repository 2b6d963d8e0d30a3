#include "batch/key_order.hpp"

#include <bit>
#include <cstring>
#include <iterator>
#include <string_view>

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
    return op.has_key || op.type == OpType::find_all_by || (op.is_write && !is_record_op(op.type));
}

bool has_phase(const QueuedOp& op) noexcept {
    return op.is_write || (!op.has_key && op.type != OpType::query);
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
    return a.order_.hash == b.order_.hash && a.queue_ == b.queue_ && a.collection == b.collection &&
           (a.type == OpType::find_all_by) == (b.type == OpType::find_all_by) &&
           chain_name(a) == chain_name(b);
}

void KeyOrder::wake_if_clear(QueuedOp& op, std::vector<QueuedOp*>& cleared) {
    if (op.stage_ == Stage::held && is_clear(op)) {
        op.stage_ = Stage::due;
        cleared.push_back(&op);
    }
}

void KeyOrder::reserve(std::size_t count) {
    if (4 * (chains_ + count) > buckets_.size()) {
        resize(std::bit_ceil(4 * (chains_ + count)));
    }
}

void KeyOrder::prefetch_entry(const QueuedOp& op, const GroupQueue& queue) const noexcept {
    prefetch(&buckets_[hash_of(op, &queue) & (buckets_.size() - 1)]);
}

QueuedOp* KeyOrder::enter(QueuedOp& op) {
    PhaseQueue* phases = has_phase(op) ? &phases_of(op) : nullptr;
    if (has_chain(op)) {
        op.order_.hash = hash_of(op, op.queue_);
        QueuedOp** link = &buckets_[op.order_.hash & (buckets_.size() - 1)];
        while (*link != nullptr && !same_chain(**link, op)) {
            link = &(*link)->order_.next_in_bucket;
        }
        if (QueuedOp* last = *link) {
            const bool phased = phases != nullptr && !phases->list.empty();
            if (QueuedOp* duplicate =
                    find_duplicate(op, last, phased ? &phases->list.back() : nullptr)) {
                return duplicate;
            }
            op.order_.before = last;
            op.order_.behind_write = last->is_write || last->order_.behind_write;
            op.order_.next_in_bucket = last->order_.next_in_bucket;
            last->order_.after = &op;
        } else {
            ++chains_;
        }
        *link = &op;
        op.order_.chained = true;
        if (4 * chains_ > buckets_.size()) {
            resize(2 * buckets_.size());
        }
    }
    if (phases != nullptr) {
        join_phase(op, *phases);
    }
    return nullptr;
}

// A find that a plugin already holds is no duplicate: its answer may predate this call.
QueuedOp* KeyOrder::find_duplicate(const QueuedOp& op, QueuedOp* last,
                                   const Phase* phase) noexcept {
    if (op.path != Path::queued || (op.type != OpType::find && op.type != OpType::find_all_by)) {
        return nullptr;
    }
    int depth = duplicate_search_depth;
    for (QueuedOp* other = last; other != nullptr && !other->is_write && depth-- > 0;
         other = other->order_.before) {
        if (other->type == op.type && other->path == Path::queued && other->order_.phase == phase &&
            other->stage_ != Stage::sent && other->params() == op.params()) {
            return other;
        }
    }
    return nullptr;
}

void KeyOrder::leave(QueuedOp& op, std::vector<QueuedOp*>& cleared) {
    if (op.order_.chained) {
        leave_chain(op, cleared);
    }
    if (op.order_.phase != nullptr) {
        leave_phase(op, cleared);
    }
}

bool KeyOrder::waits_for_queue(const QueuedOp& op) noexcept {
    if (is_clear(op)) {
        return false;
    }
    if (op.order_.phase != nullptr && !is_first(*op.order_.phase)) {
        return true;
    }
    // A write that is not queued has seen to all before it.
    for (const QueuedOp* other = op.order_.before; other != nullptr; other = other->order_.before) {
        if (other->stage_ == Stage::queued || other->is_write) {
            return other->stage_ == Stage::queued;
        }
    }
    return false;
}

bool KeyOrder::join_in_order(QueuedOp& op, std::uint64_t send_id, std::vector<QueuedOp*>* next) {
    const bool in_order =
        op.order_.before == nullptr || op.order_.before->order_.send_id == send_id;
    if (!in_order && (op.is_write || op.order_.behind_write)) {
        return false;
    }
    if (op.order_.phase != nullptr) {
        auto& phases = *op.order_.phase->owner;
        if (std::exchange(phases.send_id, send_id) != send_id) {
            phases.joining = phases.list.begin();
            phases.joined = 0;
        }
        if (phases.joining != op.order_.phase->place) {
            return false;
        }
        if (++phases.joined == op.order_.phase->members) {
            phases.joined = 0;
            if (++phases.joining != phases.list.end() && next != nullptr) {
                for (auto& held : phases.joining->held) {
                    next->push_back(&held);
                }
            }
        }
    }
    if (in_order) {
        op.order_.send_id = send_id;
        if (next != nullptr && op.order_.after != nullptr &&
            op.order_.after->stage_ == Stage::held) {
            next->push_back(op.order_.after);
        }
    }
    return true;
}

void KeyOrder::hold(QueuedOp& op) noexcept {
    op.stage_ = Stage::held;
    if (op.order_.phase != nullptr && !is_first(*op.order_.phase)) {
        op.order_.phase->held.push_back(op);
    }
}

SHEAF_NOINLINE PhaseQueue& KeyOrder::phases_of(const QueuedOp& op) {
    return phases_[{op.queue_, op.collection}];
}

void KeyOrder::join_phase(QueuedOp& op, PhaseQueue& phases) {
    if (phases.list.empty() || phases.list.back().writes != op.is_write) {
        auto& phase = phases.list.emplace_back();
        phase.owner = &phases;
        phase.place = std::prev(phases.list.end());
        phase.writes = op.is_write;
    }
    op.order_.phase = &phases.list.back();
    ++op.order_.phase->members;
}

SHEAF_NOINLINE void KeyOrder::leave_phase(QueuedOp& op, std::vector<QueuedOp*>& cleared) {
    Phase& phase = *std::exchange(op.order_.phase, nullptr);
    if (--phase.members > 0) {
        return;
    }
    PhaseQueue& phases = *phase.owner;
    phases.send_id = 0;
    phases.list.erase(phase.place);
    if (phases.list.empty()) {
        phases_.erase({op.queue_, op.collection});
        return;
    }
    phases.list.front().held.clear_and_dispose(
        [&cleared](QueuedOp* held) { wake_if_clear(*held, cleared); });
}

void KeyOrder::leave_chain(QueuedOp& op, std::vector<QueuedOp*>& cleared) {
    op.order_.chained = false;
    if (op.order_.before != nullptr) {
        op.order_.before->order_.after = op.order_.after;
    }
    if (op.order_.after == nullptr) {
        QueuedOp** link = &buckets_[op.order_.hash & (buckets_.size() - 1)];
        while (*link != &op) {
            link = &(*link)->order_.next_in_bucket;
        }
        if (op.order_.before != nullptr) {
            op.order_.before->order_.next_in_bucket = op.order_.next_in_bucket;
            *link = op.order_.before;
            return;
        }
        *link = op.order_.next_in_bucket;
        if (--chains_ == 0 && buckets_.size() > most_idle_buckets) {
            buckets_ = std::vector<QueuedOp*>(most_idle_buckets);
        }
        return;
    }
    op.order_.after->order_.before = op.order_.before;
    if (!op.is_write || op.order_.behind_write) {
        return wake_if_clear(*op.order_.after, cleared);
    }
    for (QueuedOp* next = op.order_.after; next != nullptr;
         next = next->is_write ? nullptr : next->order_.after) {
        next->order_.behind_write = false;
        wake_if_clear(*next, cleared);
    }
}

SHEAF_NOINLINE void KeyOrder::resize(std::size_t buckets) {
    for (QueuedOp* op : std::exchange(buckets_, std::vector<QueuedOp*>(buckets))) {
        while (op != nullptr) {
            QueuedOp*& head = buckets_[op->order_.hash & (buckets - 1)];
            QueuedOp* const next = std::exchange(op->order_.next_in_bucket, head);
            head = std::exchange(op, next);
        }
    }
}

}  // namespace sheaf::detail
