#include "describe/inspection.hpp"

#include "db/names.hpp"

#include <array>
#include <string>
#include <string_view>

namespace sheaf::sqlite {
namespace {

#ifdef _WIN32
constexpr std::string_view vfs_without_locks = "win32-none";
#else
constexpr std::string_view vfs_without_locks = "unix-none";
#endif

std::unique_ptr<Connection> open_uri(const std::filesystem::path& path, std::string_view query) {
    const auto text = path.u8string();
    const auto uri = "file:" + escape_name(std::string(text.begin(), text.end())) + "?mode=ro&";
    auto connection =
        std::make_unique<Connection>(uri + std::string(query), Connection::Access::read_uri);
    sqlite3_db_config(connection->handle(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
    sqlite3_busy_timeout(connection->handle(), 10'000);
    return connection;
}

/// The file's first bytes, or zeros. They are read through SQLite, since to close a descriptor of
/// our own would drop the locks that this process has on the file.
std::array<char, 20> read_file_header(const Connection& connection) {
    std::array<char, 20> header{};
    sqlite3_file* file = nullptr;
    sqlite3_file_control(connection.handle(), "main", SQLITE_FCNTL_FILE_POINTER,
                         static_cast<void*>(&file));
    if (file != nullptr && file->pMethods != nullptr) {
        file->pMethods->xRead(file, header.data(), static_cast<int>(header.size()), 0);
    }
    return header;
}

}  // namespace

std::unique_ptr<Connection> open_for_inspection(const std::filesystem::path& path) {
    std::error_code unknown;
    if (!std::filesystem::is_regular_file(path, unknown)) {
        return nullptr;
    }
    // SQLite keeps its other files beside the one that a link leads to.
    const auto file = std::filesystem::canonical(path);
    const auto has_beside = [&](const char* suffix) {
        return std::filesystem::exists(std::filesystem::path(file) += suffix, unknown);
    };

    auto unlocked = open_uri(file, "immutable=1");
    const auto header = read_file_header(*unlocked);
    if (std::string_view(header.data(), 16) != std::string_view("SQLite format 3\0", 16)) {
        return nullptr;
    }
    if (!has_beside("-wal")) {
        // In WAL mode, a file without a log is complete, and nobody has it open.
        const bool is_wal_mode = header[19] == 2;
        return is_wal_mode ? std::move(unlocked) : open_uri(file, "");
    }
    if (has_beside("-shm")) {
        return open_uri(file, "readonly_shm=1");
    }
    // A log without its index, as in a copy. In exclusive mode SQLite builds the index in memory.
    auto alone = open_uri(file, "vfs=" + std::string(vfs_without_locks));
    alone->execute("PRAGMA locking_mode = EXCLUSIVE");
    return alone;
}

}  // namespace sheaf::sqlite
