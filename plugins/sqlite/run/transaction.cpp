#include "run/transaction.hpp"

#include <string>

namespace sheaf::sqlite {

bool Transaction::try_begin() {
    redo_.clear();
    try {
        connection_->cached("BEGIN IMMEDIATE").run();
        connection_->refresh_schema();
        return true;
    } catch (const SqliteError& error) {
        rollback();
        if (error.primary_result() == SQLITE_BUSY) {
            return false;
        }
        throw;
    } catch (...) {
        rollback();
        throw;
    }
}

void Transaction::commit() {
    bool committing = false;
    try {
        for (const auto& step : std::exchange(last_steps_, {})) {
            step();
        }
        committing = true;
        connection_->cached("COMMIT").run();
    } catch (const SqliteError& error) {
        rollback();
        // The log may hold the whole transaction, and then the next recovery will find it there.
        if (committing && error.primary_result() == SQLITE_IOERR) {
            throw Error(ErrorCode::outcome_unknown,
                        "the commit failed: " + std::string(error.what()));
        }
        throw;
    } catch (...) {
        rollback();
        throw;
    }
    on_rollback_.clear();
    for (const auto& callback : on_commit_) {
        callback();
    }
    on_commit_.clear();
}

void Transaction::rollback() noexcept {
    connection_->rollback();
    unwind({});
}

void Transaction::rollback_session() noexcept {
    const auto writes = std::exchange(redo_, {});
    if (writes.empty()) {
        rollback();
        return;
    }
    try {
        // Where SQLite has rolled back already, the lock is gone and may be someone else's.
        connection_->execute(connection_->in_transaction() ? "ROLLBACK TO session"
                                                           : "BEGIN IMMEDIATE");
        connection_->rolled_back();
        unwind({});
        for (const auto& redo : writes) {
            redo(*connection_);
        }
        commit();
    } catch (const std::exception&) {
        rollback();
    }
}

void Transaction::unwind(Mark mark) noexcept {
    last_steps_.resize(mark.last_step);
    on_commit_.resize(mark.commit);
    for (; on_rollback_.size() > mark.rollback; on_rollback_.pop_back()) {
        on_rollback_.back()();
    }
}

bool Transaction::violates_foreign_keys() const noexcept {
    int broken = 0;
    int highest = 0;
    sqlite3_db_status(connection_->handle(), SQLITE_DBSTATUS_DEFERRED_FKS, &broken, &highest, 0);
    return broken != 0;
}

Error foreign_key_error() {
    return {ErrorCode::bad_request, "FOREIGN KEY constraint failed"};
}

}  // namespace sheaf::sqlite
