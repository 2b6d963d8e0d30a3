// What the plugin does with the file before it takes calls.
#pragma once

#include "records/records.hpp"
#include "run/database.hpp"

#include <sheaf/sdk/setup.hpp>

namespace sheaf::sqlite {

/// Checks the option `tables` against the file, and makes what the option `indexes` asks for.
void prepare_file(const plugin::Setup& setup, Database& database, const Records& records);

}  // namespace sheaf::sqlite
