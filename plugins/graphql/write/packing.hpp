// Puts writes into fields, and the fields into the documents of one request.
#pragma once

#include "write/write.hpp"

#include <span>
#include <vector>

namespace sheaf::graphql {

struct Packet {
    std::vector<std::vector<Mutation>> documents;
    /// In the order of the documents and their fields.
    Writes writes;
    /// Its last write is a create without a key, whose outcome later ones should wait for.
    bool has_sample = false;
};

/// The first of `writes`, as many as one request can carry in their order, within the limits, and
/// so that one's failure hides as little of the others' outcomes as the options allow.
Packet pack(std::span<Write* const> writes, std::size_t max_documents);

/// Whether one field for many items can carry both.
bool can_share_field(const Write& left, const Write& right);

}  // namespace sheaf::graphql
