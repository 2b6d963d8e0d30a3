#include "batch/order.hpp"

#include "memory/trim.hpp"

#include <utility>

namespace sheaf::detail {
namespace {

std::uintptr_t subject_of(const Op& op) noexcept {
    return reinterpret_cast<std::uintptr_t>(op.collection);
}

}  // namespace

QueuedOp* Order::enter(QueuedOp& op, const Ties& ties) {
    choose_locks(op, ties);
    const bool has_place = op.path == Path::fence ? op.has_key : !op.behind_fence;
    QueuedOp* leader = has_place ? keys_.enter(op, &may_share) : nullptr;
    lock(op, collection, leader);
    if (op.locks_.has_others_) {
        for (const auto kind : {scans, link, numbers}) {
            lock(op, kind, leader);
        }
    }
    return leader;
}

// A follower takes only the locks that its leader does not take for it.
void Order::lock(QueuedOp& op, Kind kind, const QueuedOp* leader) {
    auto& locks = op.locks_;
    LockQueue* queue = locks.queues_[kind];
    if (queue == nullptr) {
        return;
    }
    if (leader != nullptr && leader->locks_.queues_[kind] == queue) {
        locks.queues_[kind] = nullptr;
    } else if (!queue->enter(op, op.sequence_, locks.modes_[kind])) {
        locks.set_awaited(kind, true);
        ++awaited_;
    }
}

// The operations of a fenced bulk are older than their sequence numbers say. If they waited for
// those on their keys, they could wait for one that waits for the fence.
void Order::choose_locks(QueuedOp& op, const Ties& ties) {
    using enum LockMode;
    auto mode = op.is_write ? write_some : read_all;
    if (op.path == Path::fence) {
        mode = op.has_key ? write_some : exclusive;
    } else if (!op.is_write && op.has_key) {
        mode = read_some;
    } else if (op.type != OpType::query && !op.behind_fence) {
        choose(op, scans, subject_of(op), mode);
    }
    if (op.origin == 0) {
        return;
    }
    choose(op, collection, subject_of(op), mode);
    if (ties.link != 0 || ties.needs_number || ties.names_number) {
        choose_tied_locks(op, ties);
    }
}

SHEAF_NOINLINE void Order::choose_tied_locks(QueuedOp& op, const Ties& ties) {
    using enum LockMode;
    if (ties.link != 0) {
        auto& queue = choose(op, link, ties.link, op.is_write ? exclusive : read_all);
        // A fence has several operations, which must not wait for each other.
        if (op.path == Path::fence && std::exchange(queue.fence_id, op.many_id) == op.many_id) {
            op.locks_.queues_[link] = nullptr;
        }
    }
    if (ties.needs_number) {
        choose(op, numbers, subject_of(op), exclusive);
    } else if (ties.names_number && choose(op, numbers, subject_of(op), read_some).empty()) {
        op.locks_.queues_[numbers] = nullptr;
    }
}

LockQueue& Order::choose(QueuedOp& op, Kind kind, std::uintptr_t subject, LockMode mode) {
    const auto origin = kind == scans ? 0 : op.origin;
    const LockName* latest = latest_[kind] != nullptr ? &latest_[kind]->name() : nullptr;
    if (latest == nullptr || latest->subject != subject || latest->origin != origin ||
        latest->group != op.queue_) {
        look_up({kind, origin, subject, op.queue_});
    }
    op.locks_.has_others_ = op.locks_.has_others_ || kind != collection;
    op.locks_.queues_[kind] = latest_[kind];
    op.locks_.modes_[kind] = mode;
    return *latest_[kind];
}

SHEAF_NOINLINE void Order::look_up(const LockName& name) {
    LockQueue& queue = locks_.try_emplace(name, name).first->second;
    if (LockQueue* before = std::exchange(latest_[name.kind], &queue); before != nullptr) {
        erase_if_unused(before);
    }
}

SHEAF_NOINLINE void Order::erase_if_unused(LockQueue* queue) {
    if (queue->empty() && latest_[queue->name().kind] != queue) {
        locks_.erase(locks_.find(queue->name()));
    }
}

// A find that has left may give an answer that predates this call. Only the cache can tell that it
// would have given that answer anyway, and then it gives both the same token.
SHEAF_NOINLINE bool Order::may_share(const QueuedOp& leader, const QueuedOp& op) noexcept {
    const bool both_queued =
        op.path == Path::queued && leader.path == Path::queued && leader.stage_ != Stage::sent;
    const bool same_fetch = op.cache_token != 0 && op.cache_token == leader.cache_token &&
                            leader.stage_ != Stage::queued && leader.timeout_ms == 0;
    if ((op.type != OpType::find && op.type != OpType::find_all_by) || leader.type != op.type ||
        !(both_queued || same_fetch) || leader.routing_id != op.routing_id ||
        leader.params() != op.params()) {
        return false;
    }
    for (std::size_t kind = 0; kind < kinds; ++kind) {
        const LockQueue* queue = op.locks_.queues_[kind];
        const auto mode = op.locks_.modes_[kind];
        if (queue != nullptr && queue == leader.locks_.queues_[kind]) {
            if (queue->has_conflict_after(leader.sequence_, mode)) {
                return false;
            }
        } else if (leader.locks_.awaits(kind) || (queue != nullptr && !queue->would_grant(mode))) {
            return false;
        }
    }
    return true;
}

void Order::leave(QueuedOp& op, std::vector<QueuedOp*>& freed) {
    keys_.leave(op, freed);
    unlock(op, collection, freed);
    if (op.locks_.has_others_) {
        unlock_others(op, freed);
    }
}

SHEAF_NOINLINE void Order::unlock_others(QueuedOp& op, std::vector<QueuedOp*>& freed) {
    for (const auto kind : {scans, link, numbers}) {
        unlock(op, kind, freed);
    }
}

void Order::release_thread(QueuedOp& op, std::vector<QueuedOp*>& freed) {
    for (const auto kind : {collection, link, numbers}) {
        unlock(op, kind, freed);
    }
}

void Order::enter_key(QueuedOp& op, std::vector<QueuedOp*>& freed) {
    if (!op.behind_fence) {
        keys_.enter(op, &may_share);
    }
    unlock(op, numbers, freed);
}

void Order::unlock(QueuedOp& op, std::size_t kind, std::vector<QueuedOp*>& freed) {
    LockQueue* queue = op.locks_.queues_[kind];
    if (queue == nullptr) {
        return;
    }
    op.locks_.queues_[kind] = nullptr;
    const bool awaits = op.locks_.awaits(kind);
    if (awaits) {
        op.locks_.set_awaited(kind, false);
        --awaited_;
    }
    queue->leave(op.sequence_, op.locks_.modes_[kind], !awaits, granted_);
    if (!granted_.empty()) {
        note_grants(kind, freed);
    } else if (queue != latest_[kind] && queue->empty()) {
        erase_if_unused(queue);
    }
}

SHEAF_NOINLINE void Order::note_grants(std::size_t kind, std::vector<QueuedOp*>& freed) {
    for (QueuedOp* op : granted_) {
        op->locks_.set_awaited(kind, false);
        freed.push_back(op);
    }
    awaited_ -= granted_.size();
    clear_and_trim(granted_);
}

SHEAF_NOINLINE bool Order::join_locks(QueuedOp& op, std::uint64_t send_id,
                                      std::vector<QueuedOp*>* next) {
    const auto& locks = op.locks_;
    for (std::size_t kind = 0; kind < kinds; ++kind) {
        if (locks.awaits(kind) &&
            !locks.queues_[kind]->may_join(op.sequence_, locks.modes_[kind], send_id)) {
            return false;
        }
    }
    for (std::size_t kind = 0; kind < kinds; ++kind) {
        if (locks.queues_[kind] != nullptr) {
            locks.queues_[kind]->join(op, locks.modes_[kind], !locks.awaits(kind), send_id, next);
        }
    }
    return true;
}

// Reads do not join, so a write never goes with a read that it must follow.
SHEAF_NOINLINE bool Order::join_run(QueuedOp& op, std::uint64_t send_id) {
    LockQueue* queue = op.locks_.queues_[link];
    if (!is_clear(op) && !(continues_run(op, send_id) &&
                           queue->may_join(op.sequence_, LockMode::exclusive, send_id))) {
        return false;
    }
    if (queue != nullptr && op.is_write) {
        queue->join(op, LockMode::exclusive, !op.locks_.awaits(link), send_id, nullptr);
    }
    return true;
}

// Keyless creates get their numbers before any hook sees them, so that lock does not end a run.
bool Order::continues_run(const QueuedOp& op, std::uint64_t send_id) noexcept {
    const auto& locks = op.locks_;
    if (!op.is_write || !KeyOrder::is_clear(op) || !locks.awaits(link) || locks.awaits(scans) ||
        locks.awaits(collection)) {
        return false;
    }
    const QueuedOp* last = locks.queues_[link]->last_joined(send_id);
    return last != nullptr && last->type == op.type && last->collection == op.collection;
}

}  // namespace sheaf::detail
