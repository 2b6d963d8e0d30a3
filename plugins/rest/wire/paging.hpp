// What a reply says about the rest of its list.
#pragma once

#include "options/routes.hpp"

#include <http/message.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::rest {

struct Continuation {
    std::optional<std::size_t> total;
    /// What to add to the route's path to get the following page, if the reply names one.
    std::optional<std::string> next;
    /// The server says in so many words that no page follows.
    bool is_last = false;

    // Whatever the options say, a reply may show by common names that there is more.

    /// The member or header that leads to another page.
    std::string link_name;
    /// The one that holds the largest count, and that count.
    std::string count_name;
    std::size_t count = 0;

    /// The name of what suggests that more than `seen` rows exist; else empty.
    [[nodiscard]] const std::string& sign_of_more(std::size_t seen) const noexcept {
        return count > seen && link_name.empty() ? count_name : link_name;
    }
};

/// `body` is a valid list reply, and `rows` the array in it.
Continuation read_continuation(Json body, Json rows, const http::Reply& reply,
                               const Routes& routes);

enum class Ending : std::uint8_t {
    /// It is certain that nothing follows.
    proven,
    /// The page has no link, but none has ever been seen where the options expect it.
    unlinked,
    open,
};

/// For a page of `rows` rows, with which `seen` rows of the list have been read. A page that is
/// shorter than was asked for proves nothing, since servers clamp sizes.
Ending ending_of(const Continuation& page, const Paging& paging, std::size_t rows, std::size_t seen,
                 bool links_work);

/// The query of a URL, fit to send. Only that is used of a server's link, so that the link cannot
/// lead credentials elsewhere.
std::string query_of_link(std::string_view url);

}  // namespace sheaf::rest
