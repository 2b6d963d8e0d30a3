// Readings that miss no document while other clients write.
//
// A scan of an index pauses now and then, and a document whose entry moves meanwhile can be missed
// or met twice. So can one that changes between two look-ups.
#pragma once

#include "queries/selection.hpp"

#include <vector>

namespace sheaf::mongo {

/// The query's result. `may_move` says whether a document that the query selects all the while can
/// change its place in an index that the server would use.
///
/// It may leave a transaction open, so that the caller need not wait for its end. Abort that before
/// any write.
std::vector<Match> select_consistently(Filter& filter, const plugin::Query& query, bool may_move);

}  // namespace sheaf::mongo
