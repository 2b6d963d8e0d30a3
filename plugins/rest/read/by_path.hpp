// Reads a record by its own path, and finds out what a 404 there proves.
#pragma once

#include "resource.hpp"

#include <cstdint>
#include <optional>
#include <string>

namespace sheaf::rest {

/// Where a key's path has been seen to lead.
enum class Destination : std::uint8_t {
    unknown,
    record,
    /// The server said that there is nothing.
    nowhere,
    /// To another record, or to something that is no record.
    elsewhere,
};

struct PathRead {
    Destination destination = Destination::unknown;
    std::optional<std::string> item;
    http::Reply reply;
};

/// One GET. The key must have a path, and `query` holds further parameters, encoded. Throws Error.
Task<PathRead> get_by_path(const Resource& resource, FilterValue key, std::string query = "");

/// The record of a key whose path did not lead to it; nothing only on proof. Throws Error.
Task<std::optional<std::string>> confirm_absence(const Resource& resource, FilterValue key,
                                                 PathRead read, std::string query);

}  // namespace sheaf::rest
