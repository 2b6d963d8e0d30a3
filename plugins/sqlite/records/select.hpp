// Queries as SQL. <sheaf/abi/op_type.h> says what they mean.
#pragma once

#include "records/table.hpp"

#include <sheaf/sdk/query.hpp>

#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// A SELECT whose rows have the item's columns from the second on. The first is `label`.
std::string select_sql(const Table& table, Parameters& parameters, const plugin::Query& query,
                       std::string_view key_field, const std::string& label = "NULL");

/// " < ", " <= ", " > " or " >= ".
std::string range_operator(plugin::Condition::Compare compare);

}  // namespace sheaf::sqlite
