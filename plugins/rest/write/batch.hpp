// Carries the requests of single writes through the API's batch endpoint, each to its own reply.
#pragma once

#include "resource.hpp"

#include <coroutine>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace sheaf::rest {

class Batch {
public:
    /// With `in_order`, no request starts before the one ahead of it has ended.
    Batch(const Resource& resource, bool in_order) : resource_(resource), in_order_(in_order) {}

    /// Waits for `flush`. Once that has begun, it sends at once.
    Task<http::Reply> send(Operation op, http::Request request);
    /// Must be awaited once. It does not throw.
    Task<> flush();

private:
    struct Part;
    using Parts = std::vector<Part*>;

    [[nodiscard]] std::vector<Parts> split(const Parts& parts) const;
    Task<> send_together(Parts parts) const;
    Task<> send_alone(Parts parts) const;
    Task<> deliver(const http::Reply& reply, Parts parts) const;
    Task<> recover(const http::Reply& reply, Parts parts) const;

    const Resource& resource_;
    bool in_order_;
    bool is_gathering_ = true;
    Parts parts_;
};

}  // namespace sheaf::rest
