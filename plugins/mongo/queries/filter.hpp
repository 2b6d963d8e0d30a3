// Conditions as MongoDB filters.
//
// MongoDB looks into arrays, and sees types that JSON does not show, so its answers differ from
// Sheaf's. A filter therefore only narrows down the candidates: it passes every item for which the
// condition holds and perhaps a few more, and the host decides. Users' values are only ever
// operands, and a field that is no safe path is left to the host altogether.
#pragma once

#include "records/layout.hpp"

#include <sheaf/sdk/query.hpp>

#include <optional>
#include <span>
#include <string>

namespace sheaf::mongo {

Bson filter_for(const Layout& layout, std::span<const plugin::Condition> conditions);
/// For a field that equals one of these scalars.
Bson filter_for(const Layout& layout, std::string_view field, std::span<const Json> values);
/// Passes what both pass.
Bson both(const Value& one, const Value& other);

/// The server's order that comes closest to this one, if it has any.
std::optional<Bson> sort_for(const Layout& layout, const plugin::Ordering& ordering);
/// Passes every item that does not sort strictly behind `last`, which is a number or a string, or
/// in ascending order also null.
Bson filter_up_to(const Layout& layout, const plugin::Ordering& ordering, Json last);

/// The ObjectIds at or outside the ends of all those whose text is above, or below, this one.
bson_oid_t object_id_below(std::string_view text);
bson_oid_t object_id_above(std::string_view text);

}  // namespace sheaf::mongo
