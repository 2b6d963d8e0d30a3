// Reading a file without leaving a trace. Even a read-only connection to a file in WAL mode makes
// the -wal and -shm files, and leaves them behind.
#pragma once

#include "db/connection.hpp"

#include <filesystem>
#include <memory>

namespace sheaf::sqlite {

/// A connection that changes and creates no file. Null if the path is not that of a plain file
/// that starts as a SQLite database does.
std::unique_ptr<Connection> open_for_inspection(const std::filesystem::path& path);

}  // namespace sheaf::sqlite
