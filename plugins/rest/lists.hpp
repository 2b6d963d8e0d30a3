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

/// Entries are JSON for the style `body`, and plain text for the others.
PackedLists pack(const Resource& resource, const ListShape& shape,
                 std::span<const std::string> entries);

std::size_t max_keys(const Resource& resource, const ListRoute& route);
std::string key_json(const ListRoute& route, std::string_view key, bool is_integer);
std::string key_entry(const ListRoute& route, std::string_view key, bool is_integer);

/// These two join encoded parts, of which the last may be empty.
std::string join_query(std::string query, std::string_view more);
std::string with_query(std::string target, std::string_view query);
/// A caller's `params` as an encoded query. Throws `bad_request`.
std::string query_of_params(Json params);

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
