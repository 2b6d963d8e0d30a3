// How a list leads from page to page.
#pragma once

#include "describe/route.hpp"

#include <optional>
#include <string_view>

namespace sheaf::graphql::describe {

struct Paging {
    /// There is one reply, and no sign that the server cuts it short.
    bool is_whole = false;
    std::optional<Slot> size;
    /// At most one of these two.
    std::optional<Slot> cursor;
    std::optional<Slot> offset;
    /// It pages by a token of its own, as AppSync does. Its filters then apply after the limit.
    bool has_token = false;
};

/// Whether an argument of this name is about pages, even if records have a field of that name.
bool is_paging_name(std::string_view name);

Paging find_paging(const Api& api, std::span<const Scope> scopes, const Result& result);

}  // namespace sheaf::graphql::describe
