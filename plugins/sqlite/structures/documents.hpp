// Documents: records, and the searches over their indexes.
#pragma once

#include "records/records.hpp"
#include "structures/indexer.hpp"
#include "structures/structure.hpp"

#include <memory>

namespace sheaf::sqlite {

std::unique_ptr<Structure> open_documents(Records& records, Indexer& indexer);

}  // namespace sheaf::sqlite
