#include "run/checkpoints.hpp"

#include <algorithm>
#include <chrono>
#include <limits>
#include <thread>
#include <utility>

namespace sheaf::sqlite {
namespace {

constexpr int try_at_pages = 1000;
constexpr int force_at_pages = 4000;
constexpr int waits_for_readers = 250;

}  // namespace

Checkpoints::Checkpoints(Connection& connection)
    : handle_(connection.handle()), force_at_(force_at_pages) {
    // Gives back the disk space that one large transaction took.
    connection.execute("PRAGMA journal_size_limit = 33554432");
    const auto note = [](void* self, sqlite3* /*handle*/, const char* /*schema*/, int pages) {
        static_cast<Checkpoints*>(self)->pages_ = pages;
        return SQLITE_OK;
    };
    sqlite3_wal_hook(handle_, note, this);
}

Checkpoints::~Checkpoints() {
    sqlite3_wal_hook(handle_, nullptr, nullptr);
}

void Checkpoints::run_if_due() noexcept {
    const int pages = std::exchange(pages_, 0);
    if (pages == 0) {
        return;
    }
    if (pages < try_at_pages) {
        force_at_ = force_at_pages;
        return;
    }
    if (pages < force_at_) {
        sqlite3_wal_checkpoint_v2(handle_, "main", SQLITE_CHECKPOINT_PASSIVE, nullptr, nullptr);
        return;
    }
    // Each try looks at the readers afresh. A busy handler would wait on one reader's slot, which
    // newer readers can keep occupied.
    for (int wait = 0; wait < waits_for_readers; ++wait) {
        const int result =
            sqlite3_wal_checkpoint_v2(handle_, "main", SQLITE_CHECKPOINT_RESTART, nullptr, nullptr);
        if ((result & 0xFF) != SQLITE_BUSY) {
            force_at_ = force_at_pages;
            return;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    // A long reader must not slow down every commit.
    force_at_ = 2 * std::min(pages, std::numeric_limits<int>::max() / 2);
}

}  // namespace sheaf::sqlite
