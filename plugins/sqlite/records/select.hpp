// Queries as SQL. <sheaf/abi/op_type.h> says what they mean.
#pragma once

#include "records/table.hpp"

#include <sheaf/sdk/query.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// The condition, decided by sort keys or by the key's text.
std::string condition_sql(const Table& table, Parameters& parameters,
                          const plugin::Condition& condition, std::string_view key_field);

/// The key that the query's answer comes after, if any.
std::optional<std::string> key_after(const plugin::Query& query);

/// " LIMIT ... OFFSET ...", or nothing.
std::string limit_sql(Parameters& parameters, const plugin::Query& query);

/// " < ", " <= ", " > " or " >= ".
std::string range_operator(plugin::Condition::Compare compare);

}  // namespace sheaf::sqlite
