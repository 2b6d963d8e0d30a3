// Answers to queries: the server finds the candidates, and the plugin selects from them.
#pragma once

#include "driver/connection.hpp"
#include "records/layout.hpp"

#include <sheaf/plugin.hpp>

#include <span>

namespace sheaf::mongo {

void run_query(Connection& connection, const Layout& layout, const plugin::Operation& op);

/// Resolves all of them, which are on that one field, from one `$in` query.
void find_all_by(Connection& connection, const Layout& layout, const std::string& field,
                 std::span<const plugin::Operation> ops);

/// The SCAN of a collection of the kind `documents`.
void scan_items(Connection& connection, const Layout& layout, const plugin::Operation& op);

}  // namespace sheaf::mongo
