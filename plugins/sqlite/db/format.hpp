// The version stamp of the stored format, and what makes a file one of ours.
#pragma once

#include "db/connection.hpp"

#include <cstdint>
#include <functional>

namespace sheaf::sqlite {

/// It covers every table that this plugin makes. The stamp is a table of its own, because
/// `user_version` and `application_id` belong to whoever else keeps tables in the file.
constexpr std::int64_t format_version = 1;

/// The file's format, or 0 if it has no stamp. Throws `unsupported` for a newer one.
std::int64_t read_format(Connection& connection);

/// Throws `unsupported` for a file that this version cannot use.
void check_file(Connection& connection);

/// Readies a new or existing file for the writer: WAL mode and the stamp. A file that it refuses
/// is left as it was. It takes the write lock only if there is something to write.
void open_file(Connection& connection, const FileOptions& options);

/// Runs `step` in a transaction, again and again while other processes are in its way, for up to
/// 30 seconds. Only for opening; later, calls bring their own time-outs.
void transact_with_retry(Connection& connection, const std::function<void()>& step);

}  // namespace sheaf::sqlite
