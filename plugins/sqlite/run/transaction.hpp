// The writer's transaction.
#pragma once

#include "db/connection.hpp"

#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

namespace sheaf::sqlite {

/// Callbacks run on the writer's thread. They must not throw, unless their comment allows it.
class Transaction {
public:
    /// How many callbacks there were at some moment.
    struct Mark {
        std::size_t last_step = 0;
        std::size_t commit = 0;
        std::size_t rollback = 0;
    };

    explicit Transaction(Connection& connection) noexcept : connection_(&connection) {}

    [[nodiscard]] Connection& connection() const noexcept { return *connection_; }

    /// Runs just before the commit, unless the current operation is undone. If it throws, the
    /// commit fails. It may add the other kinds of callback.
    void before_commit(std::function<void()> step) { last_steps_.push_back(std::move(step)); }
    /// Runs once the current operation is committed, before any caller has its result.
    void after_commit(std::function<void()> callback) { on_commit_.push_back(std::move(callback)); }
    /// Runs if the current operation fails or is undone, latest first.
    void after_rollback(std::function<void()> callback) {
        on_rollback_.push_back(std::move(callback));
    }
    /// For a write whose result a session hands out before it commits, and which therefore has to
    /// outlast the session's rollback. `redo` then makes it again. This one may throw.
    void redo_after_rollback(std::function<void(Connection&)> redo) {
        redo_.push_back(std::move(redo));
    }

    // The rest is for the writer.

    /// Takes the write lock, or returns false at once if another connection has it.
    bool try_begin();
    /// If it throws, everything is rolled back.
    void commit();
    void rollback() noexcept;
    /// Rolls back to the savepoint "session", and commits only what `redo_after_rollback` named.
    void rollback_session() noexcept;

    [[nodiscard]] Mark mark() const noexcept {
        return {last_steps_.size(), on_commit_.size(), on_rollback_.size()};
    }
    /// For an operation that left nothing behind: runs its rollback callbacks, and drops the rest.
    void unwind(Mark mark) noexcept;
    /// Whether a commit would fail now on a deferred foreign key.
    [[nodiscard]] bool violates_foreign_keys() const noexcept;

private:
    Connection* connection_;
    std::vector<std::function<void()>> last_steps_;
    std::vector<std::function<void()>> on_commit_;
    std::vector<std::function<void()>> on_rollback_;
    std::vector<std::function<void(Connection&)>> redo_;
};

/// What SQLite says of a broken foreign key.
Error foreign_key_error();

}  // namespace sheaf::sqlite
