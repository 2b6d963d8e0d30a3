#include "wire/channel.hpp"

#include <utility>

namespace sheaf::graphql {
namespace {

/// A resolver can set the status, such as 429, after earlier mutations have run.
bool shows_execution(const http::Reply& reply) {
    const Json body(reply.body);
    return body.type() == Json::Type::array || body["data"].exists();
}

}  // namespace

void Channel::post(std::string body, bool writes, http::Completion done) const {
    http::Request request{.method = "POST", .body = std::move(body), .writes = writes};
    request.is_final = writes ? &shows_execution : nullptr;
    client->send(call, std::move(request), std::move(done));
}

Json Channel::json(const http::Reply& reply) const {
    return host.is_json(reply.body) ? Json(reply.body) : Json();
}

}  // namespace sheaf::graphql
