#include "structures/vectors/vector_mirror.hpp"

namespace sheaf::sqlite {

std::vector<Match> VectorMirror::search(Connection& connection, VectorLog& log,
                                        const VectorQuery& query) {
    const auto head = log.head();
    if (const std::shared_lock lock(mutex_); !uncommitted_ && whole_ && seen_ == head) {
        return index_.search(query.vector, query.metric, query.limit);
    }
    std::unique_lock lock(mutex_);
    released_.wait(lock, [this] { return !uncommitted_; });
    if (seen_ >= head) {
        connection.cached("COMMIT").run();
        connection.cached("BEGIN").run();
    }
    catch_up(log);
    return index_.search(query.vector, query.metric, query.limit);
}

std::vector<Match> VectorMirror::search(Transaction& transaction, VectorLog& log,
                                        const VectorQuery& query) {
    const std::scoped_lock lock(mutex_);
    if (!uncommitted_ && (!whole_ || seen_ != log.head())) {
        transaction.after_rollback([this] { release(false); });
        transaction.after_commit([this] { release(true); });
        uncommitted_ = true;
    }
    catch_up(log);
    return index_.search(query.vector, query.metric, query.limit);
}

void VectorMirror::catch_up(VectorLog& log) {
    // The log only goes backwards if someone restores an older copy of the file.
    if (seen_ > log.head()) {
        clear();
    }
    try {
        whole_ = false;
        log.replay(index_, seen_);
        whole_ = true;
    } catch (const SqliteError&) {
        // As at a time-out. What was read is sound, and the next search goes on from there.
        throw;
    } catch (...) {
        clear();
        throw;
    }
}

void VectorMirror::clear() noexcept {
    index_ = {};
    seen_ = 0;
}

void VectorMirror::release(bool committed) noexcept {
    const std::scoped_lock lock(mutex_);
    if (!committed) {
        clear();
    }
    uncommitted_ = false;
    released_.notify_all();
}

}  // namespace sheaf::sqlite
