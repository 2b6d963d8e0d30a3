// What a search of documents finds.
#pragma once

#include <cstdint>

namespace sheaf::sqlite {

struct Match {
    /// The document's `id` in the table of records.
    std::int64_t id = 0;
    double score = 0;
};

}  // namespace sheaf::sqlite
