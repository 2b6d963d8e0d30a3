// The hooks for records.
#pragma once

#include "records/records.hpp"
#include "run/database.hpp"

namespace sheaf::sqlite {

void add_record_hooks(plugin::Setup& setup, Database& database, const Records& records);

}  // namespace sheaf::sqlite
