// What the plugin can tell of an item without the host: enough to know when it has fetched enough.
#pragma once

#include <sheaf/sdk/query.hpp>

#include <compare>
#include <span>
#include <string>
#include <string_view>

namespace sheaf::mongo {

/// The value that a query means by `field`; null if it is missing.
Json field_of(Json item, std::string_view field, std::string_view key_field);

/// The order of two scalars of one type. Unordered for all else, and for numbers that are written
/// differently but are too close to tell apart as doubles.
std::partial_ordering certain_order(Json a, Json b);

/// Never true for an item that the conditions reject, and seldom false for one that they select.
bool certainly_selects(std::span<const plugin::Condition> conditions, std::string_view key_field,
                       Json item);

/// Equal values have equal tokens, and few others do.
std::string equality_token(Json value, bool is_key);

}  // namespace sheaf::mongo
