// Finds by key.
#pragma once

#include "resource.hpp"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

/// A key that an operation needs. For a write, it holds in the end the record, an error, or neither
/// if it is certain that there is none.
struct KeyLookup {
    explicit KeyLookup(Operation operation) : op(operation), key(operation.key()) {}

    /// A find is resolved at once, so that a request that hangs costs its siblings nothing.
    void resolve(std::optional<std::string_view> record);
    void fail(const Error& cause);

    Operation op;
    std::string_view key;
    std::optional<std::string> item;
    std::optional<Error> error;
};

/// Resolves all of them, by the many-keys route if there is one.
/// In these three, `query` holds further parameters, encoded.
Task<> look_up(const Resource& resource, std::vector<KeyLookup>& lookups, std::string query = "");
/// The record of the operation's key. Throws Error.
Task<std::optional<std::string>> find(const Resource& resource, Operation op,
                                      std::string query = "");
/// The same, by the record's own path alone.
Task<std::optional<std::string>> get(const Resource& resource, std::string_view key,
                                     std::string query = "");

/// The hooks fetch_first and batch_fetch.
Task<> serve_finds(const Resource& resource, const plugin::Call& call);

}  // namespace sheaf::rest
