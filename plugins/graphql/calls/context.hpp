// One operation with what it needs to reach the server.
#pragma once

#include "wire/schema_cache.hpp"
#include "wire/transport.hpp"

#include <http/task.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::graphql {

using http::or_fail;
using http::Task;

/// What the operations of a hook call share. Copies may be used while the transport lives.
struct CallContext {
    Transport* transport;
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
    [[nodiscard]] const Limits& limits() const noexcept { return channel().settings->limits; }

    /// Throws `unsupported` if the route, which is the option `name`, is not there.
    static const Route& require(const std::optional<Route>& route, std::string_view name);
    /// A call of the route. The caller's params join the bindings.
    [[nodiscard]] Field field(const Route& route, Bindings bindings) const;
    [[nodiscard]] Transport::FieldAwaiter submit(Field& field) const noexcept {
        return call_context_->transport->submit(field);
    }

    /// The key of a record that the route gave. Throws `backend` if it is no such thing.
    [[nodiscard]] std::string key_of(Json record, const Route& route) const;
    [[nodiscard]] std::string redact(std::string_view text) const {
        return channel().endpoint().redact(text);
    }

private:
    [[nodiscard]] const Channel& channel() const noexcept {
        return call_context_->transport->channel();
    }

    const CallContext* call_context_;
    plugin::Operation op_;
    const Mapping* mapping_;
};

}  // namespace sheaf::graphql
