// Writes of one record. All but `serve_write` throw Error.
#pragma once

#include "resource.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::rest {

/// Gives the stored item.
Task<std::string> create(const Resource& resource, Operation op);
/// Changes top-level fields, or replaces the whole record. Nothing if it is absent.
Task<std::optional<http::Reply>> patch(const Resource& resource, Operation op,
                                       std::string_view fields);
Task<std::optional<http::Reply>> replace(const Resource& resource, Operation op,
                                         std::string_view item);
/// False if the server says that it was absent.
Task<bool> remove(const Resource& resource, Operation op);

/// These two resolve a create, update, upsert, remove or bulk insert.
Task<> write(const Resource& resource, Operation op);
Task<> serve_write(const Resource& resource, Operation op);
/// Resolves a write that has stored `item`.
void resolve_write(Operation op, std::string_view item);

/// `fields` as an element of a route's body, where it must name its record.
std::string keyed_item(const ListRoute& route, Operation op, std::string_view fields);
/// For a write that the server accepted, but whose record cannot be read.
Error read_back_error(const std::optional<Error>& cause);

}  // namespace sheaf::rest
