#include "db/fork_guard.hpp"

#ifdef _WIN32

namespace sheaf::sqlite {

ForkGuard::ForkGuard(const std::string& /*path*/, const std::function<void()>& open) {
    open();
}

ForkGuard::~ForkGuard() = default;

}  // namespace sheaf::sqlite

#else

#include <sheaf/error.hpp>
#include <sheaf/sdk/fork.hpp>

#include <pthread.h>
#include <sqlite3.h>
#include <sys/stat.h>

#include <array>
#include <chrono>
#include <map>
#include <mutex>
#include <thread>

namespace sheaf::sqlite {
namespace {

/// Guards `open_files`, and is held from before a fork() until after it.
constinit std::mutex open_files_mutex;

/// For each connection, its file and the fork generation that opened it. Never destroyed, since a
/// store in a static variable may close at any point of the exit.
auto& open_files = *new std::multimap<ForkGuard::FileId, std::uint32_t>;

/// It must not open the file: closing a descriptor drops all of the process's locks on its file.
std::optional<ForkGuard::FileId> file_id_of(const std::string& path) {
    struct stat status{};
    if (stat(path.c_str(), &status) != 0) {
        return std::nullopt;
    }
    return ForkGuard::FileId(status.st_dev, status.st_ino);
}

constexpr std::array global_mutexes{SQLITE_MUTEX_STATIC_MAIN, SQLITE_MUTEX_STATIC_OPEN,
                                    SQLITE_MUTEX_STATIC_VFS1, SQLITE_MUTEX_STATIC_PRNG,
                                    SQLITE_MUTEX_STATIC_LRU,  SQLITE_MUTEX_STATIC_PMEM,
                                    SQLITE_MUTEX_STATIC_MEM};
std::size_t global_mutexes_held = 0;

void unlock_global_mutexes() {
    while (global_mutexes_held > 0) {
        sqlite3_mutex_leave(sqlite3_mutex_alloc(global_mutexes.at(--global_mutexes_held)));
    }
}

/// Takes all or none, since SQLite documents no order for them. Gives up after a while, since
/// another fork handler, such as that of a second copy of this plugin, may hold them already.
void lock_global_mutexes() {
    const auto give_up = std::chrono::steady_clock::now() + std::chrono::seconds(2);
    while (global_mutexes_held < global_mutexes.size()) {
        if (sqlite3_mutex_try(sqlite3_mutex_alloc(global_mutexes.at(global_mutexes_held))) ==
            SQLITE_OK) {
            ++global_mutexes_held;
            continue;
        }
        unlock_global_mutexes();
        if (std::chrono::steady_clock::now() > give_up) {
            return;
        }
        std::this_thread::sleep_for(std::chrono::microseconds(20));
    }
}

void lock_before_fork() {
    open_files_mutex.lock();
    lock_global_mutexes();
}

void unlock_after_fork() {
    unlock_global_mutexes();
    open_files_mutex.unlock();
}

// The generation counts only the forks that follow its first use.
[[maybe_unused]] const auto first_generation = sheaf::detail::fork_generation();
[[maybe_unused]] const int fork_handlers_registered =
    pthread_atfork(&lock_before_fork, &unlock_after_fork, &unlock_after_fork);

}  // namespace

ForkGuard::ForkGuard(const std::string& path, const std::function<void()>& open) {
    const auto generation = sheaf::detail::fork_generation();
    const std::scoped_lock lock(open_files_mutex);
    if (const auto file = file_id_of(path)) {
        if (const auto found = open_files.find(*file);
            found != open_files.end() && found->second != generation) {
            throw Error(ErrorCode::config,
                        "the file was open when this process was forked, so SQLite cannot lock it "
                        "here and would lose writes; close the parent's store before fork(), or "
                        "open stores only after it");
        }
    }
    open();
    file_ = file_id_of(path);
    if (file_) {
        open_files.emplace(*file_, generation);
    }
}

ForkGuard::~ForkGuard() {
    if (file_) {
        const std::scoped_lock lock(open_files_mutex);
        open_files.erase(open_files.find(*file_));
    }
}

}  // namespace sheaf::sqlite

#endif
