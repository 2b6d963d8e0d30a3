// The kinds of structure, and the call that reaches them.
#pragma once

#include "catalog.hpp"
#include "structures/structure.hpp"

#include <memory>
#include <string>

namespace sheaf::mongo {

std::unique_ptr<Structure> open_dict(Connection& connection, std::string collection);
std::unique_ptr<Structure> open_list(Connection& connection, std::string collection);
std::unique_ptr<Structure> open_log(Connection& connection, std::string collection);
std::unique_ptr<Structure> open_blobs(Connection& connection, const std::string& collection);

/// Serves a STRUCTURE call. If it throws, what it has left unresolved has written nothing, unless
/// the call is atomic and the code is `outcome_unknown`.
void run_structure(Connection& connection, const Catalog& catalog, const plugin::Call& call);

}  // namespace sheaf::mongo
