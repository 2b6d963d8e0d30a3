// Keeps the write-ahead log short.
#pragma once

#include "db/connection.hpp"

namespace sheaf::sqlite {

/// Takes the place of SQLite's automatic checkpoints, which have two faults here. They run inside
/// COMMIT, while callers wait. And they never wait for readers, so readers that overlap, however
/// short each is, make the log grow without end.
class Checkpoints {
public:
    explicit Checkpoints(Connection& connection);
    Checkpoints(const Checkpoints&) = delete;
    Checkpoints& operator=(const Checkpoints&) = delete;
    ~Checkpoints();

    /// Call it between transactions. A checkpoint that fails loses nothing, and is tried later.
    void run_if_due() noexcept;

private:
    sqlite3* handle_;
    /// The log's length after the latest commit, until that has been looked at.
    int pages_ = 0;
    int force_at_;
};

}  // namespace sheaf::sqlite
