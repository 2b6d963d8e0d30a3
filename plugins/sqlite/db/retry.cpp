#include "db/retry.hpp"

#include <chrono>
#include <thread>

namespace sheaf::sqlite {

// SQLite's busy handler does not serve here: it is skipped where a reader wants to become a
// writer, and that is how processes meet when they race to create the file.
void retry_while_busy(const std::function<void()>& step) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(30);
    for (;;) {
        try {
            step();
            return;
        } catch (const SqliteError& error) {
            if (error.primary_result() != SQLITE_BUSY ||
                std::chrono::steady_clock::now() > deadline) {
                throw;
            }
        }
        unsigned char jitter = 0;
        sqlite3_randomness(1, &jitter);
        std::this_thread::sleep_for(std::chrono::microseconds(1000 + 16 * jitter));
    }
}

void transact(Connection& connection, const std::function<void()>& step) {
    try {
        connection.execute("BEGIN");
        connection.refresh_schema();
        step();
        connection.execute("COMMIT");
    } catch (...) {
        connection.rollback();
        throw;
    }
}

}  // namespace sheaf::sqlite
