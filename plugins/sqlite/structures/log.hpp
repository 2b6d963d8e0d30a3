// Logs: a row for each entry, with its time as the rowid.
#pragma once

#include "structures/structure.hpp"

#include <memory>

namespace sheaf::sqlite {

std::unique_ptr<Structure> open_log();

}  // namespace sheaf::sqlite
