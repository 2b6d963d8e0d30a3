// What a query means: its check, and its evaluation over items in memory.
#pragma once

#include <sheaf/json.hpp>

#include <string_view>
#include <vector>

namespace sheaf::detail {

/// Throws `bad_request` unless `query`, which is valid JSON, is a query that makes sense.
void check_query(Json query);
/// The same for one that may have a cursor. It throws `unsupported` if that orders or pages itself.
void check_page_query(Json query);

/// Those of `items` that the query selects, in its order.
std::vector<Json> select(Json query, std::string_view key_field, const std::vector<Json>& items);

}  // namespace sheaf::detail
