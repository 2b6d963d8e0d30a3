#include "resource.hpp"

#include <utility>

namespace sheaf::rest {
namespace {

struct SendAwaiter : std::suspend_always {
    SendAwaiter(http::Client& sender, const http::SharedCall& hook_call, http::Request& to_send)
        : client(&sender), call(&hook_call), request(&to_send) {}

    void await_suspend(std::coroutine_handle<> waiter) {
        client->send(*call, std::move(*request), [this, waiter](http::Reply received) {
            reply = std::move(received);
            waiter.resume();
        });
    }
    http::Reply await_resume() noexcept { return std::move(reply); }

    http::Client* client;
    const http::SharedCall* call;
    http::Request* request;
    http::Reply reply;
};

}  // namespace

Resource::Resource(Api& api, http::SharedCall call, Operation op)
    : api_(&api),
      call_(std::move(call)),
      name_(op.collection()),
      key_field_(op.key_field()),
      routes_(&api.routes.of(name_)),
      endpoint_(&api.client.options().endpoint_of(call_->group())) {}

std::string Resource::target(std::string_view path) const {
    return fill(path, "{collection}", http::percent_encode(name_));
}

std::string Resource::item_target(std::string_view key) const {
    return fill(target(routes_->item_path), "{key}", http::percent_encode(key));
}

PathSafety Resource::path_safety(std::string_view key) const {
    if (key.empty() || routes_->keys_in_path == KeysInPath::none ||
        (routes_->keys_in_path == KeysInPath::plain && http::percent_encode(key) != key)) {
        return PathSafety::unusable;
    }
    const bool steps = key.find_first_of(std::string_view("/\\\0", 3)) != std::string_view::npos;
    return steps || key == "." || key == ".." ? PathSafety::risky : PathSafety::safe;
}

std::string Resource::page_size() const {
    const auto& paging = routes_->paging;
    if (paging.size_param.empty()) {
        return {};
    }
    return http::percent_encode(paging.size_param) + "=" + std::to_string(*paging.size);
}

Task<http::Reply> Resource::send(http::Request request) const {
    const bool writes = request.writes;
    SendAwaiter sending(api_->client, call_, request);
    auto reply = co_await std::move(sending);
    if (writes && !reply.error && reports_error(reply)) {
        reply.error = unexpected("the write to succeed", reply);
    }
    co_return reply;
}

bool Resource::reports_error(const http::Reply& reply) const {
    // A record may have a field of such a name, and rows tell more than an error beside them.
    return names_error(Json(reply.body)) && !read_row(json(reply), *routes_, key_field_) &&
           !page(reply);
}

Json Resource::json(const http::Reply& reply) const {
    std::string_view body = reply.body;
    if (body.starts_with("\xEF\xBB\xBF")) {
        body.remove_prefix(3);
    }
    return api_->host.is_json(body) ? Json(body) : Json();
}

std::optional<Page> Resource::page(const http::Reply& reply) const {
    return reply.error ? std::nullopt : read_page(json(reply), reply, *routes_, key_field_);
}

Error Resource::list_error(const http::Reply& reply) const {
    if (reply.error) {
        return route_error(reply);
    }
    const auto place = routes_->rows.empty() ? " (see the option rows)" : " at " + routes_->rows;
    return unexpected("an array of records with the key " + quote(key_field_) + place, reply);
}

Error Resource::unexpected(const std::string& wanted, const http::Reply& reply) const {
    return {ErrorCode::backend, "expected " + wanted + ", but the server answered HTTP " +
                                    std::to_string(reply.status) + ": " +
                                    endpoint_->redact(reply.body)};
}

void Resource::log_error(const std::string& message) const {
    api_->host.log(LogLevel::error, std::string(name_) + ": " + message);
}

bool may_stem_from_one_entry(const http::Reply& reply) noexcept {
    if (!reply.error) {
        return false;
    }
    switch (reply.error->code()) {
        case ErrorCode::bad_request:
        case ErrorCode::not_found:
        case ErrorCode::conflict:
        case ErrorCode::unsupported:
        case ErrorCode::too_large:
        case ErrorCode::backend: return true;
        default: return reply.status == 403 && reply.failed_as(ErrorCode::unauthorized);
    }
}

Error route_error(const http::Reply& reply) {
    return reply.failed_as(ErrorCode::not_found) ? Error(ErrorCode::backend, reply.error->what())
                                                 : *reply.error;
}

}  // namespace sheaf::rest
