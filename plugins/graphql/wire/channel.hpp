// Sends a hook call's requests to its server.
#pragma once

#include "mapping/settings.hpp"

#include <http/client.hpp>
#include <sheaf/sdk/setup.hpp>

#include <string>

namespace sheaf::graphql {

/// Cheap to copy. The call finishes when its last copy is gone.
struct Channel {
    [[nodiscard]] const http::Endpoint& endpoint() const {
        return client->options().endpoint_of(call->group());
    }
    void post(std::string body, bool writes, http::Completion done) const;
    /// The reply's body, or missing if that is no JSON.
    [[nodiscard]] Json json(const http::Reply& reply) const;

    const Settings* settings;
    http::Client* client;
    plugin::Host host;
    http::SharedCall call;
    /// Whether the instance has logged that writes are kept apart.
    bool* warned;
};

}  // namespace sheaf::graphql
