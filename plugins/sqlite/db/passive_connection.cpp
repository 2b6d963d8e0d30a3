#include "db/passive_connection.hpp"

#include "db/retry.hpp"

#include <utility>

#ifndef _WIN32
#include <fcntl.h>
#include <unistd.h>
#endif

namespace sheaf::sqlite {
namespace {

constexpr std::size_t file_header_size = 20;
/// The header's byte that is 2 in WAL mode.
constexpr std::size_t read_version_at = 19;

bool file_exists(const std::filesystem::path& path) {
    std::error_code unknown;
    return std::filesystem::exists(path, unknown);
}

}  // namespace

PassiveConnection::PassiveConnection(const std::string& path,
                                     std::function<void(Connection&)> set_up)
    : set_up_(std::move(set_up)), ordinary_(path, Connection::Access::read) {}

PassiveConnection::PassiveConnection(const std::string& path)
    : set_up_([](Connection& /*connection*/) {}),
      ordinary_(path, Connection::Access::read, "readonly_shm=1") {}

Connection& PassiveConnection::get() {
    if (uses_log_) {
        return ordinary_;
    }
    // SQLite takes this lock for its own when it reads, and releases it as usual.
    auto* file = ordinary_.file();
    if (const int result = file->pMethods->xLock(file, SQLITE_LOCK_SHARED); result != SQLITE_OK) {
        throw SqliteError(nullptr, result);
    }
    const bool has_log = has_beside("-wal");
    const bool is_wal_mode = header()[read_version_at] == 2;
    if (has_log ? !has_beside("-shm") : is_wal_mode) {
        const auto mode = has_log ? Mode::without_index : Mode::without_log;
        if (mode != mode_) {
            open_unshared(mode);
        }
        return *unshared_;
    }
    mode_ = Mode::ordinary;
    unshared_.reset();
    if (!ordinary_is_set_up_) {
        set_up_(ordinary_);
        ordinary_is_set_up_ = true;
    }
    uses_log_ = has_log && is_wal_mode;
    return ordinary_;
}

void PassiveConnection::open_unshared(Mode mode) {
    mode_ = Mode::ordinary;
    const auto path = ordinary_.path();
    if (mode == Mode::without_log) {
        unshared_.emplace(path, Connection::Access::read, "immutable=1");
    } else {
        // In exclusive mode SQLite keeps the log's index in memory, but wants a lock that only a
        // writer can have. Its VFS without locks would drop the process's others when it closes.
        auto* file = unshared_.emplace(path, Connection::Access::read).file();
        without_locks_ = *file->pMethods;
        without_locks_.xLock = [](sqlite3_file* /*file*/, int /*level*/) { return SQLITE_OK; };
        without_locks_.xUnlock = without_locks_.xLock;
        file->pMethods = &without_locks_;
        sqlite3_db_config(unshared_->handle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
        unshared_->execute("PRAGMA locking_mode = EXCLUSIVE");
    }
    unshared_->after_each_step(
        [missing = path_of_utf8(path + (mode == Mode::without_log ? "-wal" : "-shm"))] {
            if (file_exists(missing)) {
                throw FileChanged();
            }
        });
    set_up_(*unshared_);
    mode_ = mode;
}

bool PassiveConnection::is_database() const {
    return header().starts_with(std::string_view("SQLite format 3\0", 16));
}

std::string PassiveConnection::header() const {
    std::string bytes(file_header_size, '\0');
    auto* file = ordinary_.file();
    file->pMethods->xRead(file, bytes.data(), static_cast<int>(bytes.size()), 0);
    return bytes;
}

bool PassiveConnection::has_beside(std::string_view suffix) const {
    return file_exists(path_of_utf8(ordinary_.path().append(suffix)));
}

void inspect(PassiveConnection& file, const std::function<void(Connection&)>& look) {
    for (;;) {
        try {
            retry_while_busy([&] {
                auto& connection = file.get();
                transact(connection, [&] { look(connection); });
            });
            return;
        } catch (const FileChanged&) {
            // At most twice, once for each of the two files.
            continue;
        }
    }
}

bool may_write(const Connection& connection) {
    if (sqlite3_db_readonly(connection.handle(), "main") != 0) {
        return false;
    }
#ifdef _WIN32
    return true;
#else
    const auto allows = [](const std::filesystem::path& path) {
        return faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) == 0;
    };
    const auto path = connection.path();
    return allows(path_of_utf8(path).parent_path()) ||
           (allows(path + "-wal") && allows(path + "-shm"));
#endif
}

std::filesystem::path path_of_utf8(std::string_view text) {
    return std::u8string(text.begin(), text.end());
}

}  // namespace sheaf::sqlite
