// The version stamp of the stored format, and what makes a file usable.
#pragma once

#include "db/connection.hpp"

#include <cstdint>

namespace sheaf::sqlite {

/// A format covers every table that this plugin makes. The stamp is a table of its own, because
/// `user_version` and `application_id` belong to whoever else keeps tables in the file.
///
/// A file has the lowest format that describes it. For 2, see "records/dotted_index.hpp".
constexpr std::int64_t newest_format = 2;

/// The file's format, or 0 if it has no stamp. Throws `unsupported` for a newer one.
std::int64_t read_format(Connection& connection);

/// Throws `unsupported` for a file that this version cannot use.
void check_file(Connection& connection);

/// Call it before making a table. Gives a file without a stamp that of format 1, and the table of
/// sequences, which every stamped file has.
void stamp_file(Connection& connection);

/// Other connections, those of older versions too, notice it in their next transaction.
void raise_format(Connection& connection, std::int64_t version);

/// For the writer's connection, outside a transaction.
void switch_to_wal(Connection& connection);

}  // namespace sheaf::sqlite
