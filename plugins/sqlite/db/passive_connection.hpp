// Reading a file without leaving a trace, and without the right to write to it or beside it.
#pragma once

#include "db/connection.hpp"

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// Another connection has begun to use the file, so the transaction must start over. It is no
/// Error, so that no operation takes it for its result.
class FileChanged : public std::runtime_error {
public:
    FileChanged() : std::runtime_error("the file was changed while it was read") {}
};

/// Even a read-only connection to a file in WAL mode needs the files -wal and -shm, and leaves them
/// behind. Where one is missing, nobody is using the file, and this reads without it. That is safe:
/// any writer must first make the missing file, which our shared lock keeps it from removing again,
/// and we look for that file after each step.
class PassiveConnection {
public:
    /// `set_up` runs on each connection before its first use.
    PassiveConnection(const std::string& path, std::function<void(Connection&)> set_up);
    /// This one leaves even the bytes of a -shm file alone. It is not for a process that is about
    /// to write, since the connections of a process share the way in which that file was opened.
    explicit PassiveConnection(const std::string& path);

    /// The connection for one transaction, which must begin at once. Its statements may throw
    /// FileChanged. This throws SQLITE_BUSY rather than wait for a lock.
    Connection& get();
    /// Whether the file starts as a SQLite database does.
    [[nodiscard]] bool is_database() const;

private:
    enum class Mode : std::uint8_t { ordinary, without_log, without_index };

    [[nodiscard]] std::string header() const;
    [[nodiscard]] bool has_beside(std::string_view suffix) const;
    void open_unshared(Mode mode);

    std::function<void(Connection&)> set_up_;
    /// In the other modes it only holds the lock.
    Connection ordinary_;
    bool ordinary_is_set_up_ = false;
    /// From then on, SQLite's own lock keeps both files in place.
    bool uses_log_ = false;
    Mode mode_ = Mode::ordinary;
    sqlite3_io_methods without_locks_{};
    std::optional<Connection> unshared_;
};

/// Runs `look` in a transaction on a PassiveConnection, and again if others get in its way.
void inspect(PassiveConnection& file, const std::function<void(Connection&)>& look);

/// Whether the permissions of the file and of its folder let this connection write.
bool may_write(const Connection& connection);

std::filesystem::path path_of_utf8(std::string_view text);

}  // namespace sheaf::sqlite
