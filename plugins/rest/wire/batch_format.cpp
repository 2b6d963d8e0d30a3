#include "wire/batch_format.hpp"

#include <items/items.hpp>

#include <sheaf/sdk/keys.hpp>

#include <utility>

namespace sheaf::rest {
namespace {

std::optional<std::size_t> position_in(Json value, std::size_t count) {
    const auto number = plugin::key_as_integer(value.key_text().value_or(""));
    if (!number || *number < 0 || std::cmp_greater_equal(*number, count)) {
        return std::nullopt;
    }
    return static_cast<std::size_t>(*number);
}

std::optional<http::Reply> reply_in(Json part) {
    const auto status = position_in(part["status"], 600);
    if (!status || *status < 200) {
        return std::nullopt;
    }
    http::Reply reply{.status = static_cast<int>(*status)};
    if (const auto body = part["body"]; body.type() != Json::Type::null) {
        reply.body = body.text();
    }
    for (const auto& [name, value] : part["headers"]) {
        if (const auto text = value.key_text(); text && name.exists()) {
            reply.headers.push_back({name.string(), *text});
        }
    }
    return reply;
}

}  // namespace

std::string batch_body(const BatchRoute& route, std::string_view base_path,
                       std::span<const http::Request* const> requests) {
    base_path.remove_suffix(base_path.ends_with('/') ? 1 : 0);
    std::string parts;
    for (std::size_t at = 0; at < requests.size(); ++at) {
        const auto& request = *requests[at];
        common::ObjectWriter part;
        if (!route.id.empty()) {
            part.add(route.id, quote(std::to_string(at)));
        }
        part.add("method", quote(request.method));
        part.add("url", quote(route.relative ? request.target.substr(1)
                                             : std::string(base_path) + request.target));
        auto headers = request.headers;
        if (!request.body.empty()) {
            http::set_header(headers, {"content-type", "application/json"});
            part.add("body", request.body);
        }
        common::ObjectWriter named;
        for (const auto& header : headers) {
            named.add(common::lower_case(header.name), quote(header.value));
        }
        part.add("headers", named.text());
        parts += (at == 0 ? "" : ",") + part.text();
    }
    return common::nest(route.requests, "[" + parts + "]");
}

std::vector<std::optional<http::Reply>> read_batch_replies(const BatchRoute& route, Json body,
                                                           std::size_t count) {
    std::vector<std::optional<http::Reply>> replies(count);
    const auto parts = common::member_at(body, route.responses);
    if (parts.type() != Json::Type::array) {
        return replies;
    }
    std::size_t listed = 0;
    bool ends_in_failure = false;
    for (const auto& part : parts) {
        const auto at =
            route.id.empty() ? std::optional(listed) : position_in(part.value[route.id], count);
        ++listed;
        if (at && *at < count) {
            replies[*at] = reply_in(part.value);
            ends_in_failure = replies[*at] && replies[*at]->status >= 400;
        }
    }
    // Positions mean nothing in a list of another length, unless it stops at a failure.
    if (route.id.empty() && (listed > count || (listed < count && !ends_in_failure))) {
        replies.assign(count, std::nullopt);
    }
    return replies;
}

std::optional<std::size_t> refused_position(const BatchRoute& route, Json body, std::size_t count) {
    if (route.refused.empty()) {
        return std::nullopt;
    }
    const auto place = common::member_at(body, route.refused);
    return position_in(place.type() == Json::Type::object ? place.begin()->name : place, count);
}

}  // namespace sheaf::rest
