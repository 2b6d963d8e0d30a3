#include "resource.hpp"

#include "wire/envelope.hpp"
#include "wire/keys.hpp"

#include <items/items.hpp>

#include <http/retry.hpp>

#include <sheaf/sdk/keys.hpp>

#include <algorithm>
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

/// Whether `record` is an object with data, but without such a key.
bool lacks_key(Json record, std::string_view key_field) {
    return record.type() == Json::Type::object && record.begin() != Json::end() &&
           !record[key_field].key_text() && !complaint_in(record, key_field);
}

}  // namespace

Resource::Resource(Api& api, http::SharedCall call, Operation op)
    : api_(&api),
      call_(std::move(call)),
      name_(op.collection()),
      key_field_(op.key_field()),
      routes_(&api.routes.of(name_)),
      endpoint_(&api.client.options().endpoint_of(call_->group())),
      facts_(&api.facts[{endpoint_, std::string(name_)}]) {}

std::string Resource::target(std::string_view path) const {
    return fill(path, "{collection}", http::percent_encode(name_));
}

std::optional<std::string> Resource::item_target(const FilterValue& key) const {
    if (key.text.empty() || routes_->keys_in_path == KeysInPath::none ||
        (routes_->keys_in_path == KeysInPath::plain &&
         http::percent_encode(key.text) != key.text)) {
        return std::nullopt;
    }
    auto path = target(routes_->item_path);
    if (path.find("{literal}") != std::string::npos) {
        const auto text = literal(*routes_->filter, key);
        if (text.empty()) {
            return std::nullopt;
        }
        path = fill(path, "{literal}", fill(http::percent_encode(text), "%27", "'"));
    }
    // Between single quotes, as in OData's Books('a'), a quote is written twice.
    path = fill(path, "'{key}'", "'" + http::percent_encode(fill(key.text, "'", "''")) + "'");
    return fill(path, "{key}", http::percent_encode(key.text));
}

std::optional<FilterValue> Resource::typed_key(std::string_view key, bool is_integer) const {
    auto type = routes_->key_type;
    // A filter language belongs to a server with a schema, whose keys all have one type.
    if (type == KeyType::as_given && routes_->filter && facts_->integer_keys) {
        type = *facts_->integer_keys ? KeyType::integer : KeyType::string;
    }
    if ((type == KeyType::integer && !plugin::key_as_integer(key)) ||
        (type == KeyType::uuid && !is_uuid(key))) {
        return std::nullopt;
    }
    return FilterValue{std::string(key),
                       type == KeyType::string || (type == KeyType::as_given && !is_integer)};
}

std::string Resource::page_query(std::optional<std::size_t> size, bool with_total) const {
    const auto& paging = routes_->paging;
    std::string query;
    if (!paging.size_param.empty()) {
        const auto most = std::min(size.value_or(*paging.size), *paging.size);
        query = parameter(paging.size_param, std::to_string(most));
    }
    return join_query(std::move(query), with_total ? paging.total_param : "");
}

std::string Resource::record(std::string_view fields, Operation op) const {
    const auto key = op.has_key() ? std::optional(op.key()) : std::nullopt;
    return wrap_record(routes_->envelope, Json(fields), key_field_, key, record_type());
}

std::string Resource::record_type() const {
    const auto& type = routes_->envelope.type;
    const bool is_guess = type == "{collection}" && !facts_->type.empty();
    return is_guess ? facts_->type : fill(type, "{collection}", name_);
}

void Resource::add_headers(http::Request& request) const {
    if (const auto own = routes_->method_headers.find(request.method);
        own != routes_->method_headers.end() && request.headers.empty()) {
        request.headers = own->second;
    }
}

Task<http::Reply> Resource::send(http::Request request) const {
    const bool writes = request.writes;
    add_headers(request);
    SendAwaiter sending(api_->client, call_, request);
    auto reply = co_await std::move(sending);
    if (writes) {
        samples_.clear();
        checks_.clear();
        check_write(reply);
    }
    co_return reply;
}

Task<http::Reply> Resource::get(std::string target) const {
    return send({.target = std::move(target), .writes = false});
}

void Resource::check_write(http::Reply& reply) const {
    if (reply.status == 301 && reply.failed_as(ErrorCode::backend)) {
        reply.error = option_error(
            "path", std::string("the route has moved, perhaps only by a slash at its end: ") +
                        reply.error->what());
    }
    // A record may have the members of an error, and rows tell more than an error beside them.
    const auto complaint = reply.error ? std::nullopt : complaint_in(Json(reply.body), key_field_);
    if (complaint && !row(reply) && !page(reply)) {
        reply.error = Error(ErrorCode::backend, "the write failed: " + quote_reply(reply));
    }
}

void Resource::report_rate_limit(std::string_view retry_after) const {
    api_->client.report_rate_limit(*endpoint_, http::parse_retry_after(retry_after));
}

Json Resource::json(const http::Reply& reply) const {
    std::string_view body = reply.body;
    if (body.starts_with("\xEF\xBB\xBF")) {
        body.remove_prefix(3);
    }
    return api_->host.is_json(body) ? Json(body) : Json();
}

std::optional<Page> Resource::page(const http::Reply& reply, bool guess) const {
    if (reply.error) {
        return std::nullopt;
    }
    const auto body = json(reply);
    auto page = read_page(body, routes_->rows, reply, *routes_, key_field_);
    if (const auto place = !page && guess ? guess_rows(body, key_field_) : std::nullopt) {
        page = read_page(body, *place, reply, *routes_, key_field_);
    }
    if (page && !page->rows.empty() && !page->rows.front().complaint) {
        facts_->integer_keys = page->rows.front().key_is_integer;
        facts_->type = page->type;
    }
    if (page) {
        facts_->links_work = facts_->links_work || page->continuation.next;
        facts_->total_works = facts_->total_works || page->continuation.total > page->rows.size();
    }
    return page;
}

std::optional<Row> Resource::row(const http::Reply& reply) const {
    return reply.error ? std::nullopt : read_row(json(reply), *routes_, key_field_);
}

bool Resource::says_missing(const http::Reply& reply) const {
    return reply.failed_as(ErrorCode::not_found) ||
           std::ranges::find(routes_->missing, reply.status) != routes_->missing.end();
}

Error Resource::list_error(const http::Reply& reply) const {
    if (reply.failed_as(ErrorCode::not_found)) {
        return option_error("path", std::string("there is no such list: ") + reply.error->what());
    }
    if (reply.error) {
        return *reply.error;
    }
    const auto body = json(reply);
    const auto rows =
        body.type() == Json::Type::array ? body : common::member_at(body, routes_->rows);
    for (const auto& row : rows.type() == Json::Type::array ? rows : Json()) {
        if (lacks_key(row.value, key_field_)) {
            return key_error();
        }
    }
    if (const auto place = guess_rows(body, key_field_); place && !complaint_in(body, key_field_)) {
        return option_error("rows",
                            "the server's lists are at " + quote(endpoint_->redact(*place)));
    }
    return {ErrorCode::backend, "expected a list of records, but " + quote_reply(reply)};
}

Error Resource::item_error(const http::Reply& reply) const {
    const auto body = json(reply);
    if (const auto place = guess_item(body, key_field_); place && !complaint_in(body, key_field_)) {
        return option_error("item",
                            "the server's records are at " + quote(endpoint_->redact(*place)));
    }
    if (lacks_key(common::member_at(body, routes_->item), key_field_)) {
        return key_error();
    }
    if (body[key_field_].exists() && !routes_->item.empty()) {
        return option_error("item", "the server's records are the whole reply");
    }
    return {ErrorCode::backend, "expected a record, but " + quote_reply(reply)};
}

Error Resource::reported_error(int status, std::string_view words) const {
    const auto code = status >= 400 && status < 500 ? http::code_of_status(status)
                      : status > 501                ? ErrorCode::outcome_unknown
                                                    : ErrorCode::backend;
    const auto number = status == 0 ? "" : " as HTTP " + std::to_string(status);
    return {code, "the server reported an error" + number + ": " + endpoint_->redact(words)};
}

Error Resource::option_error(std::string_view option, const std::string& why) const {
    return {ErrorCode::config, "check the option `" + std::string(option) + "` of the collection " +
                                   quote(name_) + ": " + why};
}

void Resource::warn(const std::string& message) const {
    if (facts_->warnings.insert(message).second) {
        api_->host.log(LogLevel::warning, std::string(name_) + ": " + message);
    }
}

Error Resource::key_error() const {
    return option_error("key", "a record has no text or integer in " + quote(key_field_) +
                                   ". That option is under the file's top-level `collections`");
}

std::string Resource::quote_reply(const http::Reply& reply) const {
    return "the server answered HTTP " + std::to_string(reply.status) + ": " +
           endpoint_->redact(reply.body);
}

bool is_transient(const Error& error) noexcept {
    return error.code() == ErrorCode::unavailable || error.code() == ErrorCode::overloaded ||
           error.code() == ErrorCode::timeout || error.code() == ErrorCode::closed;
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
