// Conditions and orders as query parameters, with users' text kept as text.
#pragma once

#include "options/routes.hpp"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

/// A key or a value in a filter.
struct FilterValue {
    std::string text;
    /// False for what a filter language writes without quotes.
    bool is_text = true;
};

/// Nothing unless it is a string, a boolean or an integer. Other numbers have several spellings,
/// and some servers compare numbers as text.
std::optional<FilterValue> filter_value(Json value);

/// Whether some servers read this text as something else where a filter has no quotes, as they do
/// with `null` and `$NOW`, or trim it.
bool is_easily_misread(std::string_view text);

/// `value` in a filter language. Empty if the language cannot write it.
std::string literal(const FilterSyntax& syntax, const FilterValue& value);

/// `template` with a field's name and the literal of a value. Empty if there is no such literal.
std::string condition_text(const FilterSyntax& syntax, std::string_view pattern,
                           std::string_view field, const FilterValue& value);

struct SortField {
    std::string name;
    bool descending = false;
};

/// The encoded parameters that ask for this order. Those of one name share it, between commas.
std::string order_query(const OrderSyntax& syntax, const std::vector<SortField>& fields);

/// One encoded parameter.
std::string parameter(std::string_view name, std::string_view value);
/// These two join encoded parts, of which the last may be empty.
std::string join_query(std::string query, std::string_view more);
std::string with_query(std::string target, std::string_view query);
/// Whether a target already has a parameter with the name of the first in `query`.
bool repeats_parameter(std::string_view target, std::string_view query);
/// A caller's `params` as an encoded query. Throws `bad_request`.
std::string query_of_params(Json params);

}  // namespace sheaf::rest
