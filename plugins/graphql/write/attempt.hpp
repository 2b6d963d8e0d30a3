// Sends one request of writes, and finds out what became of each.
#pragma once

#include "write/packing.hpp"
#include "write/verdicts.hpp"

#include <vector>

namespace sheaf::graphql {

struct Attempt {
    /// For each write of the packet.
    std::vector<Verdict> verdicts;
    /// The response to a document that the server turned down, or else to the last.
    Response response;
    bool refused = false;
    /// Items of a list seem to be at fault, and are now marked to go alone.
    bool has_suspects = false;
    /// Another document of the request has failed, perhaps a query.
    bool has_failed_sibling = false;
    /// A write may still be running.
    bool is_open = false;
};

Task<Attempt> attempt(const Packet& packet);

}  // namespace sheaf::graphql
