#include "calls/context.hpp"

#include <utility>

namespace sheaf::graphql {

OperationContext::OperationContext(const CallContext& call_context, plugin::Operation op)
    : call_context_(&call_context),
      op_(op),
      mapping_(channel().settings->mapping_of(op.collection())) {}

const Route& OperationContext::require(const std::optional<Route>& route, std::string_view name) {
    if (!route) {
        throw Error(ErrorCode::unsupported,
                    "this needs the option `" + std::string(name) + "` for the collection");
    }
    return *route;
}

Field OperationContext::field(const Route& route, Bindings bindings) const {
    const auto* signature = call_context_->schema->signature_of(route);
    if (signature == nullptr) {
        throw Error(call_context_->schema_failure.value());
    }
    for (const auto& [name, value] : op_.find_options()) {
        bindings.emplace("params." + name.string(), value.text());
    }
    return {route, *signature, bindings};
}

std::string OperationContext::key_of(Json record, const Route& route) const {
    auto key = record[mapping_->key_field].key_text();
    if (!key) {
        throw Error(ErrorCode::backend,
                    "expected a record with the key " + quote(mapping_->key_field) + " from " +
                        route.field + ", but got " +
                        (record.exists() ? redact(record.text()) : "nothing at `result`"));
    }
    return std::move(*key);
}

}  // namespace sheaf::graphql
