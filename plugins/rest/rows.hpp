// Slices records out of replies, without rewriting them. No I/O.
#pragma once

#include "routes.hpp"

#include <http/message.hpp>

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

/// Its text points into the reply.
struct Row {
    std::string key;
    std::string_view text;
};

struct Page {
    std::vector<Row> rows;
    std::optional<std::size_t> total;
    /// What to add to the route's path to get the following page, if the reply names one.
    std::optional<std::string> next;

    /// Whether it is certain that nothing follows, once `seen` rows of the list have been read.
    /// A page that is shorter than was asked for proves nothing, since servers clamp sizes.
    [[nodiscard]] bool ends(const Paging& paging, std::size_t seen) const noexcept;
};

/// In these two, `body` is the reply's if that is valid JSON, and otherwise missing.
/// Nothing, unless there is an array of which every element is an object with a key.
std::optional<Page> read_page(Json body, const http::Reply& reply, const Routes& routes,
                              std::string_view key_field);
std::optional<Row> read_row(Json body, const Routes& routes, std::string_view key_field);

/// Whether `body` is an object with something in "error" or "errors". It may be unchecked text.
bool names_error(Json body);

/// Whether `stored` has every field of `sent` but its key, as a server would write it back.
bool holds_fields(Json stored, Json sent, std::string_view key_field);

}  // namespace sheaf::rest
