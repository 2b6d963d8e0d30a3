// How a list is asked for an order.
#pragma once

#include "describe/route.hpp"

namespace sheaf::graphql::describe {

/// Whether an input of this name takes an order, as `orderBy` does.
bool is_order_name(std::string_view name);

/// Adds `$order` and the option `order`, for the fields whose order is exact. With `by_offset`
/// the key becomes the last order, where the list takes several.
void add_order(const Api& api, const Collection& collection, std::span<const Scope> scopes,
               bool by_offset, Route& route);

}  // namespace sheaf::graphql::describe
