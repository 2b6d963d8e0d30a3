#include "wire/schema_cache.hpp"

#include "mapping/syntax.hpp"
#include "wire/response.hpp"

#include <utility>

namespace sheaf::graphql {
namespace {

// It asks for `fields` in one place, as the usual introspection query does. Some servers refuse
// any other shape.
constexpr std::string_view introspection =
    R"({"query":"{__schema{queryType{name} mutationType{name} types{name )"
    R"(fields(includeDeprecated:true){name type{...T} args{name type{...T}}}}}} )"
    R"(fragment T on __Type{kind name ofType{kind name ofType{kind name ofType{kind name )"
    R"(ofType{kind name ofType{kind name}}}}}}"})";

using ByName = std::map<std::string, Json, std::less<>>;

ByName by_name(Json list) {
    ByName found;
    for (const auto& entry : list) {
        found.emplace(entry.value["name"].key_text().value_or(""), entry.value);
    }
    return found;
}

ByName root_fields(Json schema, std::string_view root) {
    const auto name = schema[root]["name"].key_text();
    for (const auto& type : schema["types"]) {
        if (name && type.value["name"].is_string(*name)) {
            return by_name(type.value["fields"]);
        }
    }
    return {};
}

std::string type_text(Json type) {
    if (type["kind"].is_string("NON_NULL")) {
        return type_text(type["ofType"]) + '!';
    }
    if (type["kind"].is_string("LIST")) {
        return '[' + type_text(type["ofType"]) + ']';
    }
    return type["name"].key_text().value_or("");
}

bool has_fields(Json type) {
    while (type["ofType"].type() == Json::Type::object) {
        type = type["ofType"];
    }
    return !type["kind"].is_string("SCALAR") && !type["kind"].is_string("ENUM");
}

Signature complete(const Route& route, const ByName& roots) {
    const auto mismatch = [&](const std::string& what) {
        return Error(ErrorCode::config,
                     "the option " + route.pointer + " does not fit the server's schema: " + what);
    };
    const auto field = roots.find(route.field);
    if (field == roots.end()) {
        throw mismatch((route.writes() ? "there is no mutation " : "there is no query ") +
                       route.field);
    }
    auto signature = route.declared;
    const auto arguments = by_name(field->second["args"]);
    for (std::size_t index = 0; index < route.arguments.size(); ++index) {
        const auto& name = route.arguments[index].name;
        auto& type = signature.types[index];
        if (const auto argument = arguments.find(name);
            type.empty() && argument != arguments.end()) {
            type = type_text(argument->second["type"]);
        }
        if (!is_type(type)) {
            throw mismatch(route.field + " has no argument " + name);
        }
    }
    const auto type = field->second["type"];
    signature.non_null = signature.non_null.value_or(type["kind"].is_string("NON_NULL"));
    if (signature.selection.empty() && has_fields(type)) {
        signature.selection = "{__typename}";
    }
    return signature;
}

}  // namespace

void SchemaCache::load(const Channel& channel, Ready ready) {
    if (loaded_) {
        ready(std::nullopt);
        return;
    }
    waiters_.push_back({channel, std::move(ready)});
    if (waiters_.size() == 1) {
        introspect();
    }
}

void SchemaCache::introspect() {
    waiters_.front().channel.post(std::string(introspection), false,
                                  [this](const http::Reply& reply) { receive(reply); });
}

void SchemaCache::receive(const http::Reply& reply) {
    auto waiters = std::exchange(waiters_, {});
    const auto channel = waiters.front().channel;
    const Response response{channel.json(reply), &reply};
    std::optional<Error> failure;
    if (const auto schema = response.body["data"]["__schema"];
        schema["types"].exists() && !response.body["errors"].exists()) {
        read_signatures(schema, channel);
    } else {
        failure = failure_of(response, channel.settings->errors, channel.endpoint());
        const auto code = failure->code();
        const bool refused = response.body["errors"].exists() && reply.status < 500 &&
                             (code == ErrorCode::bad_request || code == ErrorCode::backend);
        failure = refused ? Error(ErrorCode::config,
                                  "the server refuses introspection, so give each route's "
                                  "argument types under `types`: " +
                                      std::string(failure->what()))
                          : Error(code, std::string("introspection: ") + failure->what());
    }
    // The request had the first call's deadline, and the others may have more time.
    if (reply.status == 0 && reply.failed_as(ErrorCode::timeout) && waiters.size() > 1) {
        waiters_.assign(waiters.begin() + 1, waiters.end());
        waiters.erase(waiters.begin() + 1, waiters.end());
        introspect();
    }
    for (const auto& waiter : waiters) {
        waiter.ready(failure);
    }
}

void SchemaCache::read_signatures(Json schema, const Channel& channel) {
    const auto queries = root_fields(schema, "queryType");
    const auto mutations = root_fields(schema, "mutationType");
    for (const auto& [name, mapping] : channel.settings->collections) {
        for (const auto* route : mapping.routes()) {
            try {
                signatures_.emplace(route, complete(*route, route->writes() ? mutations : queries));
            } catch (const Error& error) {
                signatures_.emplace(route, error);
            }
        }
    }
    loaded_ = true;
}

const Signature* SchemaCache::signature_of(const Route& route) const {
    if (route.is_declared()) {
        return &route.declared;
    }
    const auto found = signatures_.find(&route);
    if (found == signatures_.end()) {
        return nullptr;
    }
    if (const auto* error = std::get_if<Error>(&found->second)) {
        throw *error;
    }
    return &std::get<Signature>(found->second);
}

}  // namespace sheaf::graphql
