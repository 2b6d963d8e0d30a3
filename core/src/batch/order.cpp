#include "batch/order.hpp"

#include "memory/trim.hpp"

#include <utility>

namespace sheaf::detail {
namespace {

std::uintptr_t subject_of(const Op& op) noexcept {
    return reinterpret_cast<std::uintptr_t>(op.collection);
}

bool is_keyed_read(const Op& op) noexcept {
    return !op.is_write && op.has_key;
}

bool is_collection_fence(const Op& op) noexcept {
    return op.path == Path::fence && !op.has_key;
}

}  // namespace

void Order::set_awaited(QueuedOp& op, std::size_t kind, bool waits) noexcept {
    const auto bit = 1U << kind;
    op.awaited_locks_ =
        static_cast<std::uint8_t>(waits ? op.awaited_locks_ | bit : op.awaited_locks_ & ~bit);
}

QueuedOp* Order::enter(QueuedOp& op, const Dependencies& dependencies) {
    const bool needs_no_lock = is_keyed_read(op) && !op.behind_fence && collection_fences_ == 0 &&
                               dependencies.link == 0 && !dependencies.names_number;
    return needs_no_lock ? keys_.enter(op, &may_share) : enter_with_locks(op, dependencies);
}

SHEAF_NOINLINE QueuedOp* Order::enter_with_locks(QueuedOp& op, const Dependencies& dependencies) {
    if (is_collection_fence(op)) {
        ++collection_fences_;
        lock_earlier_reads(op);
    }
    op.locks_ = std::make_unique<LockRequests>();
    choose_locks(op, dependencies);
    const bool has_place = op.path == Path::fence ? op.has_key : !op.behind_fence;
    QueuedOp* leader = has_place ? keys_.enter(op, &may_share) : nullptr;
    for (std::size_t kind = 0; kind < kinds; ++kind) {
        lock(op, kind, leader);
    }
    return leader;
}

// They get it at once: an earlier fence that they could wait for would have done this.
SHEAF_NOINLINE void Order::lock_earlier_reads(const QueuedOp& fence) {
    for (QueuedOp* leader : keys_.of_collection(fence)) {
        for (QueuedOp* op = leader; op != nullptr; op = op->next_follower_) {
            if (!op->locks_ && op->origin == fence.origin && fence.origin != 0) {
                op->locks_ = std::make_unique<LockRequests>();
                choose(*op, collection, subject_of(*op), LockMode::read_some);
                lock(*op, collection, nullptr);
            }
        }
    }
}

// A follower takes only the locks that its leader does not take for it.
void Order::lock(QueuedOp& op, std::size_t kind, const QueuedOp* leader) {
    auto& locks = *op.locks_;
    LockQueue* queue = locks.queues_[kind];
    if (queue == nullptr) {
        return;
    }
    if (leader != nullptr && queue_of(*leader, kind) == queue) {
        locks.queues_[kind] = nullptr;
    } else if (!queue->enter(op, op.sequence_, locks.modes_[kind])) {
        set_awaited(op, kind, true);
        ++awaited_;
    }
}

// The operations of a fenced bulk are older than their sequence numbers say. If they waited for
// those on their keys, they could wait for one that waits for the fence.
void Order::choose_locks(QueuedOp& op, const Dependencies& dependencies) {
    using enum LockMode;
    auto mode = op.is_write ? write_some : read_all;
    if (op.path == Path::fence) {
        mode = op.has_key ? write_some : exclusive;
    } else if (is_keyed_read(op)) {
        mode = read_some;
    } else if (op.type != OpType::query && !op.behind_fence) {
        choose(op, scans, subject_of(op), mode);
    }
    if (op.origin == 0) {
        return;
    }
    choose(op, collection, subject_of(op), mode);
    if (dependencies.link != 0 || dependencies.needs_number || dependencies.names_number) {
        choose_dependency_locks(op, dependencies);
    }
}

SHEAF_NOINLINE void Order::choose_dependency_locks(QueuedOp& op, const Dependencies& dependencies) {
    using enum LockMode;
    if (dependencies.link != 0) {
        auto& queue = choose(op, link, dependencies.link, op.is_write ? exclusive : read_all);
        // A fence has several operations, which must not wait for each other.
        if (op.path == Path::fence && std::exchange(queue.fence_id, op.many_id) == op.many_id) {
            op.locks_->queues_[link] = nullptr;
        }
    }
    if (dependencies.needs_number) {
        choose(op, numbers, subject_of(op), exclusive);
    } else if (dependencies.names_number &&
               choose(op, numbers, subject_of(op), read_some).empty()) {
        op.locks_->queues_[numbers] = nullptr;
    }
}

LockQueue& Order::choose(QueuedOp& op, Kind kind, std::uintptr_t subject, LockMode mode) {
    const auto origin = kind == scans ? 0 : op.origin;
    const LockName* latest = latest_[kind] != nullptr ? &latest_[kind]->name() : nullptr;
    if (latest == nullptr || latest->subject != subject || latest->origin != origin ||
        latest->group != op.queue_) {
        look_up({kind, origin, subject, op.queue_});
    }
    op.locks_->queues_[kind] = latest_[kind];
    op.locks_->modes_[kind] = mode;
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
        const LockQueue* queue = queue_of(op, kind);
        if (queue != nullptr && queue == queue_of(leader, kind)) {
            if (queue->has_conflict_after(leader.sequence_, op.locks_->modes_[kind])) {
                return false;
            }
        } else if (awaits(leader, kind) ||
                   (queue != nullptr && !queue->would_grant(op.locks_->modes_[kind]))) {
            return false;
        }
    }
    return true;
}

void Order::leave(QueuedOp& op, std::vector<QueuedOp*>& freed) {
    keys_.leave(op, freed);
    if (op.locks_) {
        unlock_all(op, freed);
    }
}

SHEAF_NOINLINE void Order::unlock_all(QueuedOp& op, std::vector<QueuedOp*>& freed) {
    for (const auto kind : {collection, scans, link, numbers}) {
        unlock(op, kind, freed);
    }
    op.locks_.reset();
    collection_fences_ -= is_collection_fence(op) ? 1 : 0;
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
    LockQueue* queue = queue_of(op, kind);
    if (queue == nullptr) {
        return;
    }
    op.locks_->queues_[kind] = nullptr;
    const bool waited = awaits(op, kind);
    if (waited) {
        set_awaited(op, kind, false);
        --awaited_;
    }
    queue->leave(op.sequence_, op.locks_->modes_[kind], !waited, granted_);
    if (!granted_.empty()) {
        note_grants(kind, freed);
    } else if (queue != latest_[kind] && queue->empty()) {
        erase_if_unused(queue);
    }
}

SHEAF_NOINLINE void Order::note_grants(std::size_t kind, std::vector<QueuedOp*>& freed) {
    for (QueuedOp* op : granted_) {
        set_awaited(*op, kind, false);
        freed.push_back(op);
    }
    awaited_ -= granted_.size();
    clear_and_trim(granted_);
}

SHEAF_NOINLINE bool Order::join_locks(QueuedOp& op, std::uint64_t send_id,
                                      std::vector<QueuedOp*>* next) {
    if (!op.locks_) {
        return true;
    }
    const auto& locks = *op.locks_;
    for (std::size_t kind = 0; kind < kinds; ++kind) {
        if (awaits(op, kind) &&
            !locks.queues_[kind]->may_join(op.sequence_, locks.modes_[kind], send_id)) {
            return false;
        }
    }
    for (std::size_t kind = 0; kind < kinds; ++kind) {
        if (locks.queues_[kind] != nullptr) {
            locks.queues_[kind]->join(op, locks.modes_[kind], !awaits(op, kind), send_id, next);
        }
    }
    return true;
}

// Reads do not join, so a write never goes with a read that it must follow.
SHEAF_NOINLINE bool Order::join_run(QueuedOp& op, std::uint64_t send_id) {
    LockQueue* queue = queue_of(op, link);
    if (!is_clear(op) && !(continues_run(op, send_id) &&
                           queue->may_join(op.sequence_, LockMode::exclusive, send_id))) {
        return false;
    }
    if (queue != nullptr && op.is_write) {
        queue->join(op, LockMode::exclusive, !awaits(op, link), send_id, nullptr);
    }
    return true;
}

// Keyless creates get their numbers before any hook sees them, so that lock does not end a run.
bool Order::continues_run(const QueuedOp& op, std::uint64_t send_id) noexcept {
    if (!op.is_write || !KeyOrder::is_clear(op) || !awaits(op, link) || awaits(op, scans) ||
        awaits(op, collection)) {
        return false;
    }
    const QueuedOp* last = queue_of(op, link)->last_joined(send_id);
    return last != nullptr && last->type == op.type && last->collection == op.collection;
}

}  // namespace sheaf::detail
