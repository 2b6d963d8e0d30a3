// Queries as SQL. <sheaf/abi/op_type.h> says what they mean.
#pragma once

#include "records/table.hpp"

#include <sheaf/sdk/query.hpp>

#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// Whether the condition compares the key by its text, rather than a field by its value.
bool is_by_key(const plugin::Condition& condition, std::string_view key_field);

/// A SELECT whose rows have the item's columns from the second on. The first is `label`.
std::string select_sql(const Table& table, Parameters& parameters, const plugin::Query& query,
                       std::string_view key_field, const std::string& label = "NULL");

/// The values of an `in`, or the one value of any other condition.
std::vector<Json> values_of(const plugin::Condition& condition);

/// " < ", " <= ", " > " or " >= ".
std::string range_operator(plugin::Condition::Compare compare);

}  // namespace sheaf::sqlite
