// Dicts: a row for each key, with the time at which it expires.
#pragma once

#include "structures/structure.hpp"
#include "structures/sweeper.hpp"

#include <memory>

namespace sheaf::sqlite {

std::unique_ptr<Structure> open_dict(Sweeper& sweeper);

}  // namespace sheaf::sqlite
