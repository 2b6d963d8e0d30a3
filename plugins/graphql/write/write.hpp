// One write, from its operation to the arguments that carry it.
#pragma once

#include "read/lookup.hpp"
#include "write/change.hpp"

#include <optional>
#include <string>
#include <vector>

namespace sheaf::graphql {

struct Write : Change {
    /// `fields` is the item, or the top-level fields that an update or a bulk's change sets. Throws
    /// the operation's Error if no route can carry it.
    Write(const OperationContext& of, std::string fields);

    [[nodiscard]] const Routes& routes() const noexcept { return mapping->routes_for(purpose); }
    /// An update of no fields. Servers answer it with an error, or as if there were no record.
    [[nodiscard]] bool changes_nothing() const;

    /// These answer its operation.
    void finish(bool found, const Record& record) const;
    void fail(const Error& error) const { context.op().set_error(error); }

    OperationContext context;
    /// For the route for one, and for the route for many: nothing if that cannot carry it. It has
    /// neither if no record can have its key.
    std::optional<Bindings> bindings;
    std::optional<std::string> element;
};

using Writes = std::vector<Write*>;

}  // namespace sheaf::graphql
