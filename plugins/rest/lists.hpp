// Packs keys, values or items into as few requests as a collection's limits allow.
#pragma once

#include "resource.hpp"

#include <cstddef>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

/// What all the requests of a list have in common.
struct ListShape {
    const ListRoute* route = nullptr;
    /// It fills {field} in the route's `param`.
    std::string_view field{};
    std::size_t max_count = std::numeric_limits<std::size_t>::max();
    /// Further parameters, encoded.
    std::string query{};
    /// For the style `filter`: further conditions, joined and not encoded.
    std::string conditions{};
    /// For a list that travels in the URL.
    std::string body{};
    /// How many bytes to keep free in the URL for paging.
    std::size_t reserved = 0;
    bool writes = false;
};

/// A request, and the positions of the entries that it carries: never none.
struct ListRequest {
    http::Request request;
    std::vector<std::size_t> entries;
};

struct PackedLists {
    std::vector<ListRequest> lists;
    /// Entries that no request can carry, such as a key with a comma in a comma-separated list.
    std::vector<std::size_t> left_over;
};

/// Entries are JSON for the style `body`, and for the others as `entry_of` gives them.
PackedLists pack(const Resource& resource, const ListShape& shape,
                 std::span<const std::string> entries);

/// A key or a value as an entry of that route. Empty if the route cannot carry it.
std::string entry_of(const Resource& resource, const ListRoute& route, const FilterValue& value);
std::string key_entry(const Resource& resource, const ListRoute& route, Operation op);
/// An item as an entry of a route's body, where it must name its record.
std::string item_entry(const Resource& resource, const ListRoute& route, Operation op,
                       std::string_view fields);

std::size_t max_keys(const Resource& resource, const ListRoute& route);

/// The elements of `all` at those positions.
template <class T>
std::vector<T> pick(const std::vector<T>& all, const std::vector<std::size_t>& positions) {
    std::vector<T> picked;
    picked.reserve(positions.size());
    for (const auto position : positions) {
        picked.push_back(all[position]);
    }
    return picked;
}

}  // namespace sheaf::rest
