#include "structures/vectors/vector_cache.hpp"

namespace sheaf::sqlite {

std::vector<Match> VectorCache::search(Connection& connection, VectorLog& log,
                                       const VectorQuery& query) {
    const auto head = log.head();
    if (const std::shared_lock lock(mutex_); !uncommitted_ && complete_ && seen_ == head) {
        return index_.search(query.vector, query.metric, query.limit);
    }
    std::unique_lock lock(mutex_);
    released_.wait(lock, [this] { return !uncommitted_; });
    if (seen_ >= head) {
        connection.cached("COMMIT").run();
        connection.cached("BEGIN").run();
    }
    sync(log);
    return index_.search(query.vector, query.metric, query.limit);
}

std::vector<Match> VectorCache::search(Transaction& transaction, VectorLog& log,
                                       const VectorQuery& query) {
    const std::scoped_lock lock(mutex_);
    if (!uncommitted_ && (!complete_ || seen_ != log.head())) {
        transaction.after_rollback([this] { release(false); });
        transaction.after_commit([this] { release(true); });
        uncommitted_ = true;
    }
    sync(log);
    return index_.search(query.vector, query.metric, query.limit);
}

void VectorCache::sync(VectorLog& log) {
    // The log only goes backwards if someone restores an older copy of the file.
    if (seen_ > log.head()) {
        clear();
    }
    try {
        complete_ = false;
        log.replay(index_, seen_);
        complete_ = true;
    } catch (const SqliteError&) {
        // As at a time-out. What was read is sound, and the next search goes on from there.
        throw;
    } catch (...) {
        clear();
        throw;
    }
}

void VectorCache::clear() noexcept {
    index_ = {};
    seen_ = 0;
}

void VectorCache::release(bool committed) noexcept {
    const std::scoped_lock lock(mutex_);
    if (!committed) {
        clear();
    }
    uncommitted_ = false;
    released_.notify_all();
}

}  // namespace sheaf::sqlite
