// Reads a filtered list to its end.
#pragma once

#include "resource.hpp"

#include <string>
#include <vector>

namespace sheaf::rest {

/// What a scan adds to the URL of its first page, at most, unless cursors are long.
std::size_t paging_room(const Paging& paging) noexcept;

/// Every record that a GET of `target` lists, each once. It throws Error rather than give a part.
Task<std::vector<std::string>> scan(const Resource& resource, std::string target);

}  // namespace sheaf::rest
