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

// The locks of a log's index, as in sqlite.org/walformat.html. Readers under the lock before
// `log_read_locks` read only the file itself.
struct LockRange {
    int first;
    int count;
};
constexpr LockRange write_lock{0, 1};
constexpr LockRange log_read_locks{4, 4};

bool try_lock(sqlite3_file* file, LockRange locks) noexcept {
    return file->pMethods->xShmLock(file, locks.first, locks.count,
                                    SQLITE_SHM_LOCK | SQLITE_SHM_EXCLUSIVE) == SQLITE_OK;
}

void unlock(sqlite3_file* file, LockRange locks) noexcept {
    file->pMethods->xShmLock(file, locks.first, locks.count,
                             SQLITE_SHM_UNLOCK | SQLITE_SHM_EXCLUSIVE);
}

}  // namespace

Checkpoints::Checkpoints(Connection& connection)
    : connection_(&connection), force_at_(force_at_pages) {
    // Gives back the disk space that one large transaction took.
    connection.execute("PRAGMA journal_size_limit = 33554432");
    const auto note = [](void* self, sqlite3* /*handle*/, const char* /*schema*/, int pages) {
        static_cast<Checkpoints*>(self)->pages_ = pages;
        return SQLITE_OK;
    };
    sqlite3_wal_hook(connection.handle(), note, this);
}

Checkpoints::~Checkpoints() {
    sqlite3_wal_hook(connection_->handle(), nullptr, nullptr);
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
        try_checkpoint();
        return;
    }
    // Each try looks at the readers afresh. A busy handler would wait on one reader's slot, which
    // newer readers can keep occupied.
    for (int wait = 0; wait < waits_for_readers; ++wait) {
        if (try_checkpoint()) {
            force_at_ = force_at_pages;
            return;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    // A long reader must not slow down every commit.
    force_at_ = 2 * std::min(pages, std::numeric_limits<int>::max() / 2);
}

// The stronger kinds of checkpoint take the write lock too, but go on without it if it is taken.
bool Checkpoints::try_checkpoint() noexcept {
    auto* file = connection_->file();
    if (!try_lock(file, write_lock)) {
        return false;
    }
    int logged = 0;
    int copied = 0;
    const int result = sqlite3_wal_checkpoint_v2(connection_->handle(), "main",
                                                 SQLITE_CHECKPOINT_PASSIVE, &logged, &copied);
    const bool is_free = result == SQLITE_OK && copied == logged && try_lock(file, log_read_locks);
    if (is_free) {
        unlock(file, log_read_locks);
    }
    unlock(file, write_lock);
    // To wait does not help against an error such as a full disk.
    return is_free || (result != SQLITE_OK && (result & 0xFF) != SQLITE_BUSY);
}

}  // namespace sheaf::sqlite
