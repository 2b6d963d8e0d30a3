// Finds by key.
#pragma once

#include "read/by_path.hpp"
#include "resource.hpp"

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

/// Resolves all of them, by the many-keys route if there is one.
/// `query` holds further parameters, encoded.
Task<> look_up(const Resource& resource, Lookups& lookups, std::string query = "");
/// The record of the operation's key. Throws Error.
Task<std::optional<std::string>> find(const Resource& resource, Operation op);

/// The hooks fetch_first and batch_fetch.
Task<> serve_finds(const Resource& resource, const plugin::Call& call);

}  // namespace sheaf::rest
