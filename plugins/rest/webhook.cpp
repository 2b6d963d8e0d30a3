#include "webhook.hpp"

#include <utility>

namespace sheaf::rest {

Webhook::Webhook(const plugin::Option& options) : method_(options["method"].string("POST")) {
    options.require(options["url"].exists() != options["path"].exists(),
                    "give either a path under base_url, or a url");
    if (options["path"].exists()) {
        options["headers"].require(!options["headers"].exists(),
                                   "a path gets the API's headers; for others, give a url");
        path_ = read_path(options["path"], {});
        return;
    }
    const auto url = http::read_url(options["url"]);
    endpoint_.emplace(url, http::read_headers(options["headers"]));
    // For many services, knowing the path is all the authority that a sender needs.
    endpoint_->add_secret(url.path);
}

void Webhook::run(Api& api, http::SharedCall call) const {
    const auto op = (*call)[0];
    http::Request request{.method = method_,
                          .target = path_,
                          .body = std::string(op.item()),
                          .idempotency_key = std::string(op.key())};
    const auto done = [op, host = api.host](const http::Reply& reply) {
        if (reply.error) {
            op.set_error(route_error(reply));
        } else if (host.is_json(reply.body)) {
            op.set_result(reply.body);
        } else if (const auto text = quote(reply.body); !reply.body.empty() && host.is_json(text)) {
            op.set_result(text);
        } else {
            op.set_result(std::nullopt);
        }
    };
    api.client.send(std::move(call), std::move(request), done, endpoint_ ? &*endpoint_ : nullptr);
}

}  // namespace sheaf::rest
