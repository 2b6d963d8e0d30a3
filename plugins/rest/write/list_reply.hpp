// What the 2xx reply to a list of writes says of each.
#pragma once

#include "read/lookup.hpp"
#include "resource.hpp"

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::rest {

struct Claim {
    /// The stored record, if the reply has it beyond doubt.
    std::optional<std::string> item;
    /// What stands in its place, if that may be an error.
    std::optional<Error> error;
    /// The row that says so, if it has a key. It may be a record with such fields.
    std::optional<Row> row;

    /// Whether the server asks for the write again, later.
    [[nodiscard]] bool is_throttled() const {
        return error && error->code() == ErrorCode::overloaded;
    }
};

struct ListReply {
    /// One for each target.
    std::vector<Claim> claims;
    /// Whether the reply is a list of records at all.
    bool is_list = false;
    /// How many of its records belong to no target.
    std::size_t others = 0;
};

ListReply read_list_reply(const Resource& resource, const http::Reply& reply,
                          const Lookups& targets);

/// Whether `stored` shows that a claim's row is a record, and no error.
bool confirms_row(const std::optional<std::string>& stored, const Claim& claim);

}  // namespace sheaf::rest
