// The signatures of the routes at one endpoint: from the options, or else from introspection.
// It runs on the HTTP client's thread alone.
#pragma once

#include "wire/channel.hpp"

#include <functional>
#include <map>
#include <optional>
#include <variant>
#include <vector>

namespace sheaf::graphql {

class SchemaCache {
public:
    /// Is told why the server could not be asked, if so.
    using Ready = std::function<void(const std::optional<Error>&)>;

    /// Asks the server, unless it has answered before. Calls that come meanwhile share the request.
    void load(const Channel& channel, Ready ready);
    /// Null if the route needs `load` first. Throws `config` if the schema does not have it.
    [[nodiscard]] const Signature* signature_of(const Route& route) const;

private:
    struct Waiter {
        Channel channel;
        Ready ready;
    };

    void introspect();
    void receive(const http::Reply& reply);
    void read_signatures(Json schema, const Channel& channel);

    bool loaded_ = false;
    std::vector<Waiter> waiters_;
    std::map<const Route*, std::variant<Signature, Error>> signatures_;
};

}  // namespace sheaf::graphql
