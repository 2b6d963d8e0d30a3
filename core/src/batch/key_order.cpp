#include "batch/key_order.hpp"

#include <bit>
#include <cstring>
#include <iterator>
#include <string_view>

namespace sheaf::detail {
namespace {

/// How far back among a key's reads an identical one is looked for.
constexpr int twin_search_depth = 32;
/// The table grows to four buckets a chain, and is given up when a burst above this is over.
constexpr std::size_t most_idle_buckets = std::size_t{1} << 16U;

/// Scans are chained by their arguments, only so that identical ones meet.
std::string_view chain_name(const Op& op) noexcept {
    return op.type == OpType::find_all_by ? op.arguments() : std::string_view(op.key);
}

/// The writes of a list or a log have no key, and share the chain of the empty one.
bool has_chain(const Op& op) noexcept {
    return op.has_key || op.type == OpType::find_all_by || (op.is_write && !is_record_op(op.type));
}

bool takes_turns(const Op& op) noexcept {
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
std::uint32_t hash_of(const Op& op, const Lane* lane) noexcept {
    const auto name = chain_name(op);
    const char* bytes = name.data();
    std::size_t size = name.size();
    auto hash = mix(reinterpret_cast<std::uintptr_t>(lane) + size,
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

bool same_chain(const Op& a, const Op& b) noexcept {
    return a.hash == b.hash && a.lane == b.lane && a.collection == b.collection &&
           (a.type == OpType::find_all_by) == (b.type == OpType::find_all_by) &&
           chain_name(a) == chain_name(b);
}

void offer(Op& op, std::vector<Op*>& cleared) {
    if (op.stage == Op::Stage::held && KeyOrder::is_clear(op)) {
        op.stage = Op::Stage::due;
        cleared.push_back(&op);
    }
}

}  // namespace

void KeyOrder::reserve(std::size_t count) {
    if (4 * (chains_ + count) > buckets_.size()) {
        resize(std::bit_ceil(4 * (chains_ + count)));
    }
}

void KeyOrder::expect_entry(const Op& op, const Lane& lane) const noexcept {
    prefetch(&buckets_[hash_of(op, &lane) & (buckets_.size() - 1)]);
}

Op* KeyOrder::enter(Op& op) {
    Turns* turns = takes_turns(op) ? &turns_of(op) : nullptr;
    if (has_chain(op)) {
        op.hash = hash_of(op, op.lane);
        Op** link = &buckets_[op.hash & (buckets_.size() - 1)];
        while (*link != nullptr && !same_chain(**link, op)) {
            link = &(*link)->next_in_bucket;
        }
        if (Op* last = *link) {
            const bool phased = turns != nullptr && !turns->phases.empty();
            if (Op* twin = find_twin(op, last, phased ? &turns->phases.back() : nullptr)) {
                return twin;
            }
            op.before = last;
            op.behind_write = last->is_write || last->behind_write;
            op.next_in_bucket = last->next_in_bucket;
            last->after = &op;
        } else {
            ++chains_;
        }
        *link = &op;
        op.chained = true;
        if (4 * chains_ > buckets_.size()) {
            resize(2 * buckets_.size());
        }
    }
    if (turns != nullptr) {
        join_phase(op, *turns);
    }
    return nullptr;
}

// A find that a plugin already holds is no twin: its answer may predate this call.
Op* KeyOrder::find_twin(const Op& op, Op* last, const Phase* phase) noexcept {
    if (op.path != Path::queued || (op.type != OpType::find && op.type != OpType::find_all_by)) {
        return nullptr;
    }
    int depth = twin_search_depth;
    for (Op* other = last; other != nullptr && !other->is_write && depth-- > 0;
         other = other->before) {
        if (other->type == op.type && other->path == Path::queued && other->phase == phase &&
            other->stage != Op::Stage::sent && other->params() == op.params()) {
            return other;
        }
    }
    return nullptr;
}

void KeyOrder::leave(Op& op, std::vector<Op*>& cleared) {
    if (op.chained) {
        leave_chain(op, cleared);
    }
    if (op.phase != nullptr) {
        leave_phase(op, cleared);
    }
}

bool KeyOrder::waits_for_queue(const Op& op) noexcept {
    if (is_clear(op)) {
        return false;
    }
    if (op.phase != nullptr && !is_first(*op.phase)) {
        return true;
    }
    // A write that is not queued has seen to all before it.
    for (const Op* other = op.before; other != nullptr; other = other->before) {
        if (other->stage == Op::Stage::queued || other->is_write) {
            return other->stage == Op::Stage::queued;
        }
    }
    return false;
}

bool KeyOrder::board_in_line(Op& op, std::uint64_t ticket, std::vector<Op*>* next) {
    const bool in_line = op.before == nullptr || op.before->ticket == ticket;
    if (!in_line && (op.is_write || op.behind_write)) {
        return false;
    }
    if (op.phase != nullptr) {
        auto& turns = *op.phase->turns;
        if (std::exchange(turns.ticket, ticket) != ticket) {
            turns.boarding = turns.phases.begin();
            turns.aboard = 0;
        }
        if (turns.boarding != op.phase->place) {
            return false;
        }
        if (++turns.aboard == op.phase->members) {
            turns.aboard = 0;
            if (++turns.boarding != turns.phases.end() && next != nullptr) {
                for (auto& held : turns.boarding->held) {
                    next->push_back(&held);
                }
            }
        }
    }
    if (in_line) {
        op.ticket = ticket;
        if (next != nullptr && op.after != nullptr && op.after->stage == Op::Stage::held) {
            next->push_back(op.after);
        }
    }
    return true;
}

void KeyOrder::hold(Op& op) noexcept {
    op.stage = Op::Stage::held;
    if (op.phase != nullptr && !is_first(*op.phase)) {
        op.phase->held.push_back(op);
    }
}

SHEAF_APART Turns& KeyOrder::turns_of(const Op& op) {
    return turns_[{op.lane, op.collection}];
}

void KeyOrder::join_phase(Op& op, Turns& turns) {
    if (turns.phases.empty() || turns.phases.back().writes != op.is_write) {
        auto& phase = turns.phases.emplace_back();
        phase.turns = &turns;
        phase.place = std::prev(turns.phases.end());
        phase.writes = op.is_write;
    }
    op.phase = &turns.phases.back();
    ++op.phase->members;
}

SHEAF_APART void KeyOrder::leave_phase(Op& op, std::vector<Op*>& cleared) {
    Phase& phase = *std::exchange(op.phase, nullptr);
    if (--phase.members > 0) {
        return;
    }
    Turns& turns = *phase.turns;
    turns.ticket = 0;
    turns.phases.erase(phase.place);
    if (turns.phases.empty()) {
        turns_.erase({op.lane, op.collection});
        return;
    }
    turns.phases.front().held.clear_and_dispose([&cleared](Op* held) { offer(*held, cleared); });
}

void KeyOrder::leave_chain(Op& op, std::vector<Op*>& cleared) {
    op.chained = false;
    if (op.before != nullptr) {
        op.before->after = op.after;
    }
    if (op.after == nullptr) {
        Op** link = &buckets_[op.hash & (buckets_.size() - 1)];
        while (*link != &op) {
            link = &(*link)->next_in_bucket;
        }
        if (op.before != nullptr) {
            op.before->next_in_bucket = op.next_in_bucket;
            *link = op.before;
            return;
        }
        *link = op.next_in_bucket;
        if (--chains_ == 0 && buckets_.size() > most_idle_buckets) {
            buckets_ = std::vector<Op*>(most_idle_buckets);
        }
        return;
    }
    op.after->before = op.before;
    if (!op.is_write || op.behind_write) {
        return offer(*op.after, cleared);
    }
    for (Op* next = op.after; next != nullptr; next = next->is_write ? nullptr : next->after) {
        next->behind_write = false;
        offer(*next, cleared);
    }
}

SHEAF_APART void KeyOrder::resize(std::size_t buckets) {
    for (Op* op : std::exchange(buckets_, std::vector<Op*>(buckets))) {
        while (op != nullptr) {
            Op*& head = buckets_[op->hash & (buckets - 1)];
            Op* const next = std::exchange(op->next_in_bucket, head);
            head = std::exchange(op, next);
        }
    }
}

}  // namespace sheaf::detail
