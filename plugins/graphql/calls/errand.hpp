// One operation with what it needs to reach the server.
#pragma once

#include "wire/catalog.hpp"
#include "wire/courier.hpp"

#include <http/task.hpp>

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::graphql {

using http::or_fail;
using http::Task;

/// What the operations of a hook call share. Copies may be used while the courier lives.
struct Trip {
    Courier* courier;
    const Catalog* catalog;
    /// Why the catalog could not be loaded.
    std::optional<Error> catalog_failure;
};

class Errand {
public:
    /// `trip` must outlive it, and the operation's collection must be mapped.
    Errand(const Trip& trip, plugin::Operation op);

    [[nodiscard]] plugin::Operation op() const noexcept { return op_; }
    [[nodiscard]] const Mapping& mapping() const noexcept { return *mapping_; }
    [[nodiscard]] const Limits& limits() const noexcept { return link().settings->limits; }

    /// Throws `unsupported` if the route, which is the option `name`, is not there.
    static const Route& require(const std::optional<Route>& route, std::string_view name);
    /// A call of the route. The caller's params join the bindings.
    [[nodiscard]] Field field(const Route& route, Bindings bindings) const;
    [[nodiscard]] Courier::Asking ask(Field& field) const noexcept {
        return trip_->courier->ask(field);
    }

    /// The key of a record that the route gave. Throws `backend` if it is no such thing.
    [[nodiscard]] std::string key_of(Json record, const Route& route) const;
    [[nodiscard]] std::string redact(std::string_view words) const {
        return link().endpoint().redact(words);
    }

private:
    [[nodiscard]] const Link& link() const noexcept { return trip_->courier->link(); }

    const Trip* trip_;
    plugin::Operation op_;
    const Mapping* mapping_;
};

}  // namespace sheaf::graphql
