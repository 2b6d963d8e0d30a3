// One operation with what it needs to reach the server.
#pragma once

#include "read/reader.hpp"
#include "wire/schema_cache.hpp"
#include "wire/transport.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::graphql {

using http::or_fail;

/// What the operations of a hook call share.
struct CallContext {
    Transport* transport;
    Reader* reader;
    const SchemaCache* schema;
    /// Why the schema could not be loaded.
    std::optional<Error> schema_failure;
};

class OperationContext {
public:
    /// `call_context` must outlive it, and the operation's collection must be mapped.
    OperationContext(const CallContext& call_context, plugin::Operation op);

    [[nodiscard]] plugin::Operation op() const noexcept { return op_; }
    [[nodiscard]] const Mapping& mapping() const noexcept { return *mapping_; }
    [[nodiscard]] Transport& transport() const noexcept { return *call_context_->transport; }
    [[nodiscard]] const Limits& limits() const noexcept { return transport().settings().limits; }
    /// Equal for operations that one field can serve: they have one collection and the same params.
    [[nodiscard]] std::pair<std::string_view, std::string_view> group() const noexcept {
        return {op_.collection(), op_.find_options().text()};
    }

    /// Throws if the route's types cannot be had.
    [[nodiscard]] const Signature& signature(const Route& route) const;
    [[nodiscard]] Bindings with_params(Bindings bindings) const;
    /// A call of the route. The caller's params join the bindings.
    [[nodiscard]] Field field(const Route& route, Bindings bindings) const {
        return {route, signature(route), with_params(std::move(bindings))};
    }
    [[nodiscard]] Task<ReadResult> read(Field call) const {
        return call_context_->reader->read(std::move(call));
    }

    /// The key of what a read gave at `result`. Nothing if that is an object of another type, or
    /// says that there is no such record. Throws for anything else that is no record.
    [[nodiscard]] std::optional<std::string> key_of(Json record, const Route& route) const;
    [[nodiscard]] std::string redact(std::string_view text) const {
        return transport().errors().endpoint->redact(text);
    }

private:
    const CallContext* call_context_;
    plugin::Operation op_;
    const Mapping* mapping_;
};

/// The error of a call whose route, the option `name`, is not there.
Error missing_route(std::string_view name);

}  // namespace sheaf::graphql
