// What the plugin has found out about one endpoint. It is used on the HTTP client's thread alone.
#pragma once

#include "mapping/mapping.hpp"

#include <http/message.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <list>
#include <map>
#include <optional>
#include <set>
#include <string>

namespace sheaf::graphql {

/// For each route, the size that the server took after it had refused a larger one.
class SizeLimits {
public:
    [[nodiscard]] std::size_t of(const Route& route) const {
        const auto found = limits_.find(&route);
        const bool holds = found != limits_.end() && http::Clock::now() < found->second.until;
        return holds ? found->second.size : std::numeric_limits<std::size_t>::max();
    }
    void lower(const Route& route, std::size_t size) {
        // A passing fault can look like a limit, so none is kept for good.
        constexpr std::chrono::minutes lifetime(15);
        limits_[&route] = {std::min(size, of(route)), http::Clock::now() + lifetime};
    }

private:
    struct Limit {
        std::size_t size = 0;
        http::Clock::time_point until;
    };

    std::map<const Route*, Limit> limits_;
};

/// The items without a key that one request creates.
struct KeylessItems {
    std::set<std::string> items;
    /// Those that another request created meanwhile too.
    std::set<std::string> shared;
};

struct ServerFacts {
    /// Whether it takes a single document, and an array. Nothing until a reply has shown it.
    std::optional<bool> takes_objects;
    std::optional<bool> takes_arrays;
    std::size_t max_documents = std::numeric_limits<std::size_t>::max();
    /// Fields in a document, and keys or items in a field.
    SizeLimits fields;
    SizeLimits items;
    /// The most rows that a route has given at once. A reply with fewer has not met a cap.
    std::map<const Route*, std::size_t> largest_page;
    /// Whether the fields after a failed non-null mutation run.
    std::optional<bool> runs_after_error;
    /// How many replies have brought data.
    std::uint64_t answered = 0;
    /// One for each request that is out or being checked.
    std::list<KeylessItems> keyless;
    /// For each collection, an item that was created without a key. Its list should show it.
    std::map<const Mapping*, std::string> created;
    /// The warnings that have been logged.
    std::set<std::string> warnings;
};

}  // namespace sheaf::graphql
