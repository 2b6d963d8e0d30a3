// The documents of one page of a cursor, before any condition is tested.
#pragma once

#include "records/layout.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::mongo {

struct PageDocuments {
    std::vector<Bson> documents;
    /// Empty at the end.
    std::string next;
};

/// In the order of `_id`, since any other index would have to be sorted. But a view that is keyed
/// by field may hide or repeat the `_id`, so there it is the order of the key.
PageDocuments read_page_documents(Connection& connection, const Layout& layout,
                                  std::string_view cursor);

}  // namespace sheaf::mongo
