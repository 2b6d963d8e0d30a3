// Sends writes until each has its answer. A write is sent again only on proof that it had no
// effect.
#pragma once

#include "write/attempt.hpp"

#include <deque>

namespace sheaf::graphql {

/// The writes of one hook call. It runs on the HTTP client's thread alone.
class Writer {
public:
    /// With `in_order`, writes take effect in the order added. Otherwise no two may have one key.
    Writer(Transport& transport, bool in_order) : transport_(&transport), in_order_(in_order) {}

    /// `fields` is as for Write. It fails the operation if no route can carry it.
    void add(const OperationContext& context, std::string fields);
    /// Answers all that have been added.
    Task<> run();

private:
    struct History {
        /// A sibling has made them wait before.
        bool deferred = false;
        int throttled = 0;
    };

    Task<> send_segment(Writes writes);
    // These tell whether the server refused none of the writes in the end.
    Task<bool> send_all(Writes writes, History history);
    Task<bool> send_packet(Packet packet, History history);
    Task<bool> send_smaller(const Packet& packet, Writes writes, const Attempt& result);

    Transport* transport_;
    bool in_order_;
    /// Only `in_order`: a write may still be running, so that a later one could overtake it.
    bool is_blocked_ = false;
    std::deque<Write> writes_;
};

}  // namespace sheaf::graphql
