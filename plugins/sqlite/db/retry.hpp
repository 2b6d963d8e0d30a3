// Waiting for other connections while the file is made ready. Later, calls bring their time-outs.
#pragma once

#include "db/connection.hpp"

#include <chrono>
#include <functional>

namespace sheaf::sqlite {

/// While it exists, SQLite waits that long for a lock.
class BusyTimeout {
public:
    BusyTimeout(const Connection& connection, std::chrono::milliseconds wait) noexcept
        : handle_(connection.handle()) {
        sqlite3_busy_timeout(handle_, static_cast<int>(wait.count()));
    }
    BusyTimeout(const BusyTimeout&) = delete;
    BusyTimeout& operator=(const BusyTimeout&) = delete;
    ~BusyTimeout() { sqlite3_busy_timeout(handle_, 0); }

private:
    sqlite3* handle_;
};

/// Runs `step` again and again while other connections are in its way, for up to 30 seconds.
void retry_while_busy(const std::function<void()>& step);

/// Runs `step` in a transaction, which takes the write lock only if it writes.
void transact(Connection& connection, const std::function<void()>& step);

}  // namespace sheaf::sqlite
