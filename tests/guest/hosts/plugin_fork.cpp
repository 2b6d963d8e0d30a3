// Usage: plugin_fork BACKEND [FORKS]
// Forks while other threads use, open and close stores. Each child opens a store of its own. This
// program has its own functions for locking, which make it likely that a fork meets a held lock.
#include "backend.hpp"
#include "child.hpp"
#include "interpose.hpp"

#include <pthread.h>

#include <atomic>
#include <chrono>
#include <random>
#include <thread>

namespace {

/// Only in the parent.
std::atomic<bool> holds_locks_long = false;

template <class Lock>
int lock_and_linger(std::atomic<int (*)(Lock*)>& known, const char* name, Lock* lock) {
    if (known == nullptr) {
        known = guest::system_function<int(Lock*)>(name);
    }
    const int result = known.load()(lock);
    constinit static std::atomic<unsigned> locks_taken = 0;
    if (holds_locks_long && ++locks_taken % 61 == 0) {
        std::this_thread::sleep_for(std::chrono::microseconds(50));
    }
    return result;
}

}  // namespace

extern "C" int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
    constinit static std::atomic<int (*)(pthread_mutex_t*)> known = nullptr;
    return lock_and_linger(known, "pthread_mutex_lock", mutex);
}

extern "C" int pthread_rwlock_rdlock(pthread_rwlock_t* lock) noexcept {
    constinit static std::atomic<int (*)(pthread_rwlock_t*)> known = nullptr;
    return lock_and_linger(known, "pthread_rwlock_rdlock", lock);
}

extern "C" int pthread_rwlock_wrlock(pthread_rwlock_t* lock) noexcept {
    constinit static std::atomic<int (*)(pthread_rwlock_t*)> known = nullptr;
    return lock_and_linger(known, "pthread_rwlock_wrlock", lock);
}

int main(int argc, char** argv) {
    guest::expect(argc >= 2, "a backend is named");
    const std::string backend = argv[1];
    // On MongoDB a fork may wait half a second for a store that has just closed.
    const int usual_forks = backend == "mongo" ? 12 : 30;
    const int forks = argc > 2 ? std::stoi(argv[2]) : usual_forks;
    const auto config = guest::config_of(backend);
    // On SQLite each name is a file. A server is shared by all.
    const auto open = [&config](const std::string& name) {
        return sheaf::Store::open(
            sheaf::Config::parse(guest::replaced(config, "app.db", name + ".db")));
    };

    const auto store = open("parent");
    std::atomic<int> records = guest::add_records(store, 1);
    holds_locks_long = true;
    pthread_atfork(nullptr, nullptr, [] { holds_locks_long = false; });
    std::atomic<bool> stopping = false;
    std::thread user([&] {
        while (!stopping) {
            records += guest::add_records(store, 4);
        }
    });
    std::thread opener([&] {
        while (!stopping) {
            records += guest::add_records(open("reopened"), 1);
        }
    });

    constexpr int records_per_child = 3;
    constexpr std::size_t children_at_once = 20;
    std::minstd_rand random(17);
    std::vector<pid_t> children;
    for (int i = 0; i < forks; ++i) {
        // Each fork meets the other threads at another point of their work.
        std::this_thread::sleep_for(std::chrono::microseconds(random() % 10'000));
        children.push_back(guest::start_child(
            [&] { guest::add_records(open("child" + std::to_string(i)), records_per_child); }));
        if (children.size() > children_at_once) {
            guest::await_child(children.front());
            children.erase(children.begin());
        }
    }
    stopping = true;
    user.join();
    opener.join();
    for (const pid_t child : children) {
        guest::await_child(child);
    }

    // The children have exited with copies of this store's connections.
    records += guest::add_records(store, 10);
    guest::expect_records(backend, records + forks * records_per_child);
}
