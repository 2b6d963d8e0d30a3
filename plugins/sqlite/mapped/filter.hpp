// A query's condition on a column, as plain SQL that keeps Sheaf's meaning.
#pragma once

#include "mapped/source.hpp"

#include <sheaf/sdk/query.hpp>

#include <optional>
#include <string>
#include <vector>

namespace sheaf::sqlite {

struct Filter {
    /// Decides each row. Neither affinity nor a collation has a say, so it may be of no use to an
    /// index.
    std::string exact;
    /// Conditions that an index can serve. If there are any, `exact` implies one of them.
    std::vector<std::string> indexable{};
    /// Whether those have open ends, and so may hold for most rows.
    bool is_open = false;
};

/// Nothing where only the values' JSON can decide: on a JSON column, and for a range of base64 or
/// of UUIDs.
std::optional<Filter> filter_of(Source& source, Parameters& parameters, const Column& column,
                                const plugin::Condition& condition);

/// Whether the column is one of the values, in a form that an index can serve. The column's
/// affinity and collation may let other rows through.
std::string is_like_one_of(Source& source, Parameters& parameters, const Column& column,
                           std::vector<Value> values);

/// Whether a column of numbers might take the text for a number when it is compared with it.
bool may_be_number(const std::string& text);

}  // namespace sheaf::sqlite
