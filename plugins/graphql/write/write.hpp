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
    void finish(const Record& record) const;
    /// It found no record to change. `words` are the server's.
    void miss(const std::optional<Error>& words = std::nullopt) const;
    void fail(const Error& error) const { context.op().set_error(error); }

    OperationContext context;
    /// For the route for one, and for the route for many: nothing if that cannot carry it. It has
    /// neither if no record can have its key.
    std::optional<Bindings> bindings;
    std::optional<std::string> element;
    /// It shares no field with others.
    bool goes_alone = false;
};

using Writes = std::vector<Write*>;

}  // namespace sheaf::graphql
