// Blobs: a row for each key, with the bytes last, so that a listing never reads them.
#pragma once

#include "structures/structure.hpp"

#include <memory>

namespace sheaf::sqlite {

std::unique_ptr<Structure> open_blobs();

}  // namespace sheaf::sqlite
