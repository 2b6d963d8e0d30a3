#include "wire/schema_cache.hpp"

#include "schema/introspection.hpp"
#include "wire/signatures.hpp"

#include <utility>

namespace sheaf::graphql {

Schema schema_in(const Response& response, const ErrorReader& errors) {
    const Json body(response.body);
    const bool has_errors = body["errors"].begin()->value.exists();
    const auto schema = body["data"]["__schema"];
    if (schema.type() == Json::Type::object && !has_errors) {
        return read_introspection(schema);
    }
    const auto failure = errors.failure_of(response);
    const auto code = failure.code();
    if (has_errors && response.status < 500 &&
        (code == ErrorCode::bad_request || code == ErrorCode::backend)) {
        throw Error(ErrorCode::config, failure.what());
    }
    throw Error(code, std::string("introspection: ") + failure.what());
}

bool SchemaCache::lacks(const Route& route) const noexcept {
    return !loaded_ && (!route.is_declared() || (route.wants_schema() && !refused_));
}

Task<std::optional<Error>> SchemaCache::load(std::shared_ptr<Transport> transport) {
    while (loading_) {
        std::coroutine_handle<> waiter;
        waiters_.emplace_back(&waiter, transport);
        co_await Suspend(waiter);
        // The request had another call's deadline, and this one may have more time.
        if (!failure_ || failure_->code() != ErrorCode::timeout) {
            co_return failure_;
        }
    }
    loading_ = true;
    auto asking = introspect(*transport);
    const auto failure = co_await std::move(asking);
    loading_ = false;
    failure_ = failure;
    for (const auto& [waiter, other] : std::exchange(waiters_, {})) {
        waiter->resume();
        other->flush();
    }
    co_return failure;
}

Task<std::optional<Error>> SchemaCache::introspect(Transport& transport) {
    auto sending = transport.send(std::string(introspection_request()));
    const auto response = co_await std::move(sending);
    try {
        read_signatures(schema_in(response, transport.errors()), transport.settings());
        co_return std::nullopt;
    } catch (const Error& error) {
        const auto code = error.code();
        refused_ = refused_ || may_depend_on_siblings(code);
        if (code != ErrorCode::config) {
            co_return error;
        }
        co_return Error(code,
                        "the server refuses introspection, so give each route's argument types "
                        "under `types`: " +
                            std::string(error.what()));
    }
}

void SchemaCache::read_signatures(const Schema& schema, const Settings& settings) {
    for (const auto& [name, mapping] : settings.collections) {
        for (const auto* route : mapping.routes()) {
            try {
                signatures_.emplace(route, signature_in(schema, mapping, *route));
            } catch (const Error& error) {
                signatures_.emplace(route, error);
            }
        }
    }
    loaded_ = true;
}

const Signature* SchemaCache::signature_of(const Route& route) const {
    const auto found = signatures_.find(&route);
    const auto* signature =
        found != signatures_.end() ? std::get_if<Signature>(&found->second) : nullptr;
    // A server may hide from introspection a field that it serves.
    if (route.is_declared() && (signature == nullptr || !route.wants_schema())) {
        return &route.declared;
    }
    if (signature == nullptr && found != signatures_.end()) {
        throw std::get<Error>(found->second);
    }
    return signature;
}

}  // namespace sheaf::graphql
