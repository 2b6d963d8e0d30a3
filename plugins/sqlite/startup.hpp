// What the plugin does with the file before it takes calls.
#pragma once

#include "records/records.hpp"
#include "run/database.hpp"

#include <sheaf/sdk/setup.hpp>

namespace sheaf::sqlite {

/// Checks the whole entry against the file, which stays untouched if anything is refused. Then it
/// opens the database, and builds the indexes that are missing.
void prepare_file(const plugin::Setup& setup, Database& database, const Records& records);

}  // namespace sheaf::sqlite
