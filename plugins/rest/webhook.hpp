// A request that runs as a bulk's effect.
#pragma once

#include "resource.hpp"

#include <optional>
#include <string>

namespace sheaf::rest {

class Webhook {
public:
    /// Throws plugin::OptionError.
    explicit Webhook(const plugin::Option& options);

    /// Sends the effect's payload, under its id as the idempotency key.
    void run(Api& api, http::SharedCall call) const;

private:
    std::string method_;
    std::string path_;
    /// Set if it has a URL of its own, which the API's credentials are not for.
    std::optional<http::Endpoint> endpoint_;
};

}  // namespace sheaf::rest
