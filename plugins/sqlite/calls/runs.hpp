// Neighbouring inserts, or upserts, in one statement.
#pragma once

#include "records/records.hpp"

#include <cstddef>

namespace sheaf::sqlite {

/// `Work::apply_run` for records and for bulks. It takes `run_length` operations of one type and
/// one collection that bring their keys.
std::size_t write_run(const Records& records, Connection& connection, const plugin::Call& call,
                      std::size_t first, PendingResults& results);

}  // namespace sheaf::sqlite
