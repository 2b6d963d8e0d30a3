// One collection of the API, as one hook call sees it.
#pragma once

#include "routes.hpp"
#include "rows.hpp"

#include <http/client.hpp>
#include <http/task.hpp>

#include <sheaf/plugin.hpp>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

using http::for_each_concurrently;
using http::or_fail;
using http::Task;
using plugin::Operation;

/// What an instance's calls share.
struct Api {
    plugin::Host host;
    RouteTable routes;
    http::Client client;
};

/// How a key can stand in a path.
enum class PathSafety : std::uint8_t {
    safe,
    /// Even encoded, a proxy may read it as steps of the path, and so hit another resource.
    risky,
    unusable,
};

class Resource {
public:
    /// The collection of `op`, which is one of the call's.
    Resource(Api& api, http::SharedCall call, Operation op);
    [[nodiscard]] Resource of(Operation op) const { return {*api_, call_, op}; }

    [[nodiscard]] const Routes& routes() const noexcept { return *routes_; }
    [[nodiscard]] std::string_view key_field() const noexcept { return key_field_; }
    [[nodiscard]] const http::Endpoint& endpoint() const noexcept { return *endpoint_; }

    /// A route's path as a request's target.
    [[nodiscard]] std::string target(std::string_view path) const;
    [[nodiscard]] std::string item_target(std::string_view key) const;
    [[nodiscard]] PathSafety path_safety(std::string_view key) const;
    /// The parameter that asks for a full page, or nothing.
    [[nodiscard]] std::string page_size() const;

    /// A write that is answered with 2xx and an error object comes back as failed.
    Task<http::Reply> send(http::Request request) const;

    /// The body; missing unless it is valid JSON.
    [[nodiscard]] Json json(const http::Reply& reply) const;
    [[nodiscard]] std::optional<Page> page(const http::Reply& reply) const;
    /// The error of a reply that failed, or that holds no list of rows.
    [[nodiscard]] Error list_error(const http::Reply& reply) const;
    /// A `backend` error that quotes the reply.
    [[nodiscard]] Error unexpected(const std::string& wanted, const http::Reply& reply) const;
    void log_error(const std::string& message) const;

private:
    [[nodiscard]] bool reports_error(const http::Reply& reply) const;

    Api* api_;
    http::SharedCall call_;
    std::string_view name_;
    std::string_view key_field_;
    const Routes* routes_;
    const http::Endpoint* endpoint_;
};

/// Whether a request for many failed in a way that one of them alone may have caused.
bool may_stem_from_one_entry(const http::Reply& reply) noexcept;

/// The error of a route that names no record, where 404 cannot mean that one is absent.
Error route_error(const http::Reply& reply);

}  // namespace sheaf::rest
