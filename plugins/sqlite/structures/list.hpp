// Lists: a row for each value, at consecutive positions.
//
// Positions have no gaps, so an index, a slice and the size each take one descent of the tree, and
// an insert never finds its neighbours too close together. It moves the shorter side by one.
#pragma once

#include "structures/structure.hpp"

#include <memory>

namespace sheaf::sqlite {

std::unique_ptr<Structure> open_list();

}  // namespace sheaf::sqlite
