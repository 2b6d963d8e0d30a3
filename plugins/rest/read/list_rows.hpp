// Some APIs list records in short, and give all their fields only by their paths.
#pragma once

#include "resource.hpp"

#include <set>
#include <string>
#include <vector>

namespace sheaf::rest {

/// The fields that a record has by its path, but not in the list. It compares one of these rows,
/// once for each collection.
Task<std::set<std::string>> unlisted_fields(const Resource& resource, const std::vector<Row>& rows,
                                            std::string params = "");

}  // namespace sheaf::rest
