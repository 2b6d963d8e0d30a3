// Finds by key.
#pragma once

#include "read/by_path.hpp"
#include "resource.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

/// A key that an operation needs. For a write, it keeps what was found.
struct KeyLookup {
    explicit KeyLookup(Operation operation) : op(operation), key(operation.key()) {}

    /// A find is resolved at once, so that a request that hangs costs its siblings nothing.
    void resolve(std::optional<std::string_view> record);
    void fail(const Error& cause);

    Operation op;
    std::string_view key;
    std::optional<std::string> item;
    std::optional<Error> error;
    /// It is certain that there is no such record.
    bool is_absent = false;
    Destination path = Destination::unknown;
};

using Lookups = std::vector<KeyLookup>;

/// How many of the keys that a list lacks are also asked for by their paths. A list may hide
/// records, such as archived ones, that their paths still give.
enum class Confirm : std::uint8_t { none, some, all };

/// Resolves all of them, by the many-keys route if there is one.
/// `query` holds further parameters, encoded.
Task<> look_up(const Resource& resource, Lookups& lookups, std::string query = "",
               Confirm confirm = Confirm::none);
/// The record of the operation's key. Throws Error.
Task<std::optional<std::string>> find(const Resource& resource, Operation op);

/// The hooks fetch_first and batch_fetch.
Task<> serve_finds(const Resource& resource, const plugin::Call& call);

}  // namespace sheaf::rest
