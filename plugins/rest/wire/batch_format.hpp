// The bodies of a batch endpoint, such as OData's $batch in JSON.
#pragma once

#include "options/routes.hpp"

#include <http/message.hpp>

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

/// `base_path` is the path of base_url.
std::string batch_body(const BatchRoute& route, std::string_view base_path,
                       std::span<const http::Request* const> requests);

/// For each of `count` requests, its reply without an error; nothing if the body has none for it.
std::vector<std::optional<http::Reply>> read_batch_replies(const BatchRoute& route, Json body,
                                                           std::size_t count);

/// The position of the request for which a server refused the whole batch, if it names one.
std::optional<std::size_t> refused_position(const BatchRoute& route, Json body, std::size_t count);

}  // namespace sheaf::rest
