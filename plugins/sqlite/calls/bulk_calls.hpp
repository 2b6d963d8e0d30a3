// The hooks for bulks, sequences and sessions.
#pragma once

#include "records/records.hpp"
#include "run/database.hpp"

namespace sheaf::sqlite {

void add_bulk_hooks(plugin::Setup& setup, Database& database, const Records& records);

}  // namespace sheaf::sqlite
