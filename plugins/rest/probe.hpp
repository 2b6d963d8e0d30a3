// The hook `check`: what `sheaf check` prints of an entry, and what `--probe` finds out by reading.
#pragma once

#include "resource.hpp"

#include <string>

namespace sheaf::rest {

/// The answer for the entry itself. `options` are the user's own.
std::string describe_entry(Json options, const RouteTable& routes);

/// The answer for one collection. It sends only reads.
Task<> serve_probe(const Resource& resource, const plugin::Call& call);

}  // namespace sheaf::rest
