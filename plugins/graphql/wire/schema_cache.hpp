// The signatures of the routes at one endpoint: from the options, or else from introspection.
// It runs on the HTTP client's thread alone.
#pragma once

#include "schema/schema.hpp"
#include "wire/transport.hpp"

#include <coroutine>
#include <map>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

namespace sheaf::graphql {

class SchemaCache {
public:
    /// Whether `load` would add to what is known of the route.
    [[nodiscard]] bool lacks(const Route& route) const noexcept;
    /// Asks the server, and gives the reason if that fails. Calls that come meanwhile share the
    /// request.
    Task<std::optional<Error>> load(std::shared_ptr<Transport> transport);
    /// Null if the route needs `load` first. Throws `config` if the schema does not have it.
    [[nodiscard]] const Signature* signature_of(const Route& route) const;

private:
    Task<std::optional<Error>> introspect(Transport& transport);
    void read_signatures(const Schema& schema, const Settings& settings);

    bool loaded_ = false;
    bool refused_ = false;
    bool loading_ = false;
    /// Of the latest request.
    std::optional<Error> failure_;
    std::vector<std::pair<std::coroutine_handle<>*, std::shared_ptr<Transport>>> waiters_;
    std::map<const Route*, std::variant<Signature, Error>> signatures_;
};

/// The schema in the response to introspection. Throws `config` if the server refuses to give it.
Schema schema_in(const Response& response, const ErrorReader& errors);

}  // namespace sheaf::graphql
