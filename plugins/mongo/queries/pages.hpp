// Reading a whole collection by cursor, in the order of its index on `_id`.
#pragma once

#include "queries/filter.hpp"

#include <sheaf/plugin.hpp>

#include <string_view>

namespace sheaf::mongo {

/// An `_id` never changes, so no document is missed or given twice, whatever others write.
void answer_page(const Filter& filter, std::string_view cursor, const plugin::Operation& op);

}  // namespace sheaf::mongo
