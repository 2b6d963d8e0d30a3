// Keeps the write-ahead log short.
#pragma once

#include "db/connection.hpp"

namespace sheaf::sqlite {

/// Takes the place of SQLite's automatic checkpoints, which have three faults here. They run inside
/// COMMIT, while callers wait. They never wait for readers, so readers that overlap, however short
/// each is, make the log grow without end. And they do not hold the write lock: up to SQLite
/// 3.51.2, a checkpoint loses commits if another connection starts the log over just as it begins
/// (the "WAL-reset bug" of sqlite.org/wal.html). These hold that lock, so none can.
class Checkpoints {
public:
    explicit Checkpoints(Connection& connection);
    Checkpoints(const Checkpoints&) = delete;
    Checkpoints& operator=(const Checkpoints&) = delete;
    ~Checkpoints();

    /// Call it between transactions. A checkpoint that fails loses nothing, and is tried later.
    void run_if_due() noexcept;

private:
    /// Whether the whole log is in the file now, and no reader is left that needs the log.
    bool try_checkpoint() noexcept;

    Connection* connection_;
    /// The log's length after the latest commit, until that has been looked at.
    int pages_ = 0;
    int force_at_;
};

}  // namespace sheaf::sqlite
