// Stores an item whole, also where a PUT merges it into the record, or where there is no PUT.
// All throw Error.
#pragma once

#include "write/single.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::rest {

/// These give the stored item.
Task<std::string> upsert(const RecordWriter& writer);
/// Nothing if the record is absent.
Task<std::optional<std::string>> overwrite(const RecordWriter& writer, std::string item);

/// Whether `stored`, the record after `item` was written, still has a field only from before.
bool keeps_old_fields(const Resource& resource, const KeyLookup& before, std::string_view item,
                      std::string_view stored);

}  // namespace sheaf::rest
