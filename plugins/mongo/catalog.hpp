// What is checked before a database or a collection is first used.
#pragma once

#include "driver/connection.hpp"
#include "records/indexes.hpp"
#include "records/layout.hpp"

#include <sheaf/plugin.hpp>
#include <sheaf/sdk/option.hpp>

#include <set>
#include <string>
#include <string_view>

namespace sheaf::mongo {

/// The plugin's own collections begin with this, and no other may.
constexpr std::string_view own_prefix = "_sheaf.";

/// Throws `unsupported` if the database is in a newer format. Before a write, stamps it.
void check_format(Connection& connection, bool writing);

/// The operation's collection. Throws `bad_request` for a name that MongoDB cannot take.
std::string collection_of(const plugin::Operation& op);

/// Safe from any thread.
class Catalog {
public:
    explicit Catalog(const plugin::Setup& setup);

    /// Throws if the collection's documents show that the layout is the wrong one.
    [[nodiscard]] Layout layout(Connection& connection, const plugin::Operation& op) const;

private:
    std::set<std::string, std::less<>> keyed_by_field_;
    mutable Indexes indexes_;
};

}  // namespace sheaf::mongo
