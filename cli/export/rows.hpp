// A collection of any kind as a stream of JSON rows.
#pragma once

#include <sheaf/store.hpp>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

/// Gives each row on one line: by key, or in a list's or a log's own order. Throws an Error.
void for_each_row(const Store& store, const Collection& collection,
                  const std::function<void(std::string_view json)>& take);

/// The fields that lead every row. A list's rows are bare values, and have none.
std::vector<std::string> leading_fields(const Collection& collection);

}  // namespace sheaf::cli
