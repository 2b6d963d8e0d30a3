#include "context.hpp"

#include "wire/payload.hpp"

#include <utility>

namespace sheaf::graphql {

OperationContext::OperationContext(const CallContext& call_context, plugin::Operation op)
    : call_context_(&call_context),
      op_(op),
      mapping_(transport().settings().mapping_of(op.collection())) {}

const Signature& OperationContext::signature(const Route& route) const {
    const auto* signature = call_context_->schema->signature_of(route);
    if (signature == nullptr) {
        throw Error(call_context_->schema_failure.value());
    }
    return *signature;
}

Bindings OperationContext::with_params(Bindings bindings) const {
    for (const auto& [name, value] : op_.find_options()) {
        bindings.emplace("params." + name.string(), value.text());
    }
    return bindings;
}

std::optional<std::string> OperationContext::key_of(Json record, const Route& route) const {
    if (auto key = record[mapping_->key_field].key_text()) {
        return key;
    }
    // Unless errors are selected, an empty object may be one.
    if (record.type() == Json::Type::object && record.begin() == Json::end() &&
        signature(route).shows_failure) {
        return std::nullopt;
    }
    if (record["errorType"].exists()) {
        const auto error = reported_error(record, transport().errors());
        if (error.code() == ErrorCode::not_found) {
            return std::nullopt;
        }
        throw Error(error);
    }
    throw Error(ErrorCode::backend,
                "expected a record with the key " + quote(mapping_->key_field) + " from " +
                    route.field() + ", but got " +
                    (record.exists() ? redact(record.text()) : "nothing at `result`"));
}

Error missing_route(std::string_view name) {
    return {ErrorCode::unsupported,
            "this needs the option `" + std::string(name) + "` for the collection"};
}

}  // namespace sheaf::graphql
