// The look-ups that find the first documents of a query, through the collection's indexes.
#pragma once

#include "queries/selection.hpp"

namespace sheaf::mongo {

/// Adds to the selection every document that can be in its result, and perhaps others.
void search(Filter& filter, Selection& selection);

}  // namespace sheaf::mongo
