// Whether a server runs the fields that follow a failed non-null one.
#pragma once

#include "write/sent.hpp"

#include <optional>

namespace sheaf::graphql {

/// Settles the claims that depend on it, if it is known.
void apply_error_behaviour(Sent& sent, std::optional<bool> runs_after_error);

/// Whether an unknown outcome could be settled by it.
bool depends_on_error_behaviour(const Sent& sent);

/// Sends the write that failed twice in one document. It had no effect, so that is safe, and one
/// error or two show what the server does.
Task<> learn_error_behaviour(Transport& transport, Sent& sent);

/// Warns if the server has not done what `on_mutation_error` says.
void notice_wrong_option(Transport& transport, const Sent& sent);

}  // namespace sheaf::graphql
