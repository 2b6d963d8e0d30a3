// What a forked child may do with its parent's SQLite file, and what it does to the parent's locks.
#include "backend.hpp"
#include "child.hpp"

#include <fcntl.h>
#include <sqlite3.h>

#include <chrono>
#include <filesystem>
#include <future>
#include <thread>

namespace {

namespace fs = std::filesystem;

sheaf::Store open_file(const std::string& path) {
    sheaf::Config config;
    config.plugins.push_back({.library = "sqlite", .options = R"({"path":")" + path + R"("})"});
    return sheaf::Store::open(config);
}

void expect_refusal(const std::string& path) {
    try {
        (void)open_file(path);
    } catch (const sheaf::Error& error) {
        const std::string message = error.what();
        return guest::expect(
            error.code() == sheaf::ErrorCode::config &&
                message.find("close the parent's store before fork()") != std::string::npos,
            "the refusal says what to do, unlike: " + message);
    }
    guest::fail(path + " was opened in a child");
}

/// Only another process can see a process's locks.
void expect_lock_on(const std::string& path) {
    guest::run_in_child([&path] {
        struct flock lock{};
        lock.l_type = F_WRLCK;
        guest::expect(fcntl(open(path.c_str(), O_RDONLY), F_GETLK, &lock) == 0 &&
                          lock.l_type != F_UNLCK && lock.l_pid == getppid(),
                      "the parent still has its lock on " + path);
    });
}

int refuse_inherited_file() {
    const auto store = open_file("app.db");
    int records = guest::add_records(store, 5);
    fs::create_symlink("app.db", "symbolic");
    fs::create_hard_link("app.db", "hard");
    fs::create_directory_symlink(".", "folder");
    guest::run_in_child([] {
        for (const auto* path : {"app.db", "./app.db", "symbolic", "hard", "folder/app.db"}) {
            expect_refusal(path);
        }
        // A path is never a URI, so this is another file.
        guest::add_records(open_file("file:app.db"), 1);
        guest::expect(fs::exists("file:app.db"), "the name is taken as it stands");

        const auto own = open_file("child.db");
        guest::add_records(own, 1);
        guest::add_records(open_file("child.db"), 1);
        guest::run_in_child([] {
            expect_refusal("app.db");
            expect_refusal("child.db");
        });
    });
    fs::remove("hard");

    // Neither the children nor a second store that comes and goes may drop the first one's locks.
    records += 3 + guest::add_records(open_file("app.db"), 1);
    expect_lock_on("app.db");
    expect_lock_on("app.db-shm");
    return records + guest::add_records(store, 5);
}

int use_file_that_parent_closed() {
    const auto store = open_file("app.db");
    const int records = guest::add_records(store, 1);
    store.close();
    guest::run_in_child([] { guest::add_records(open_file("app.db"), 1); });
    return records + 1;
}

/// As when the host uses SQLite itself, on another thread.
int fork_while_mutex_is_held(int id) {
    std::promise<void> held;
    std::thread holder([&] {
        auto* mutex = sqlite3_mutex_alloc(id);
        sqlite3_mutex_enter(mutex);
        held.set_value();
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
        sqlite3_mutex_leave(mutex);
    });
    held.get_future().wait();
    guest::run_in_child([] { guest::add_records(open_file("app.db"), 1); });
    holder.join();
    return 1;
}

}  // namespace

int main() {
    int records = refuse_inherited_file();
    records += use_file_that_parent_closed();
    for (const int id : {SQLITE_MUTEX_STATIC_MAIN, SQLITE_MUTEX_STATIC_MEM,
                         SQLITE_MUTEX_STATIC_PRNG, SQLITE_MUTEX_STATIC_VFS1}) {
        records += fork_while_mutex_is_held(id);
    }
    guest::expect_records("sqlite", records);
}
