// Works out the plugin's options from a schema, for `sheaf init`. No I/O.
#pragma once

#include "schema/schema.hpp"

#include <sheaf/sdk/description.hpp>

namespace sheaf::graphql::describe {

/// Adds `collections` to the description's options, after those that it has already, and the
/// top-level settings of each. What is doubtful becomes a suggestion, and what is left out a note.
/// With `declare`, routes also have what introspection would give at run time: `types`,
/// `non_null`, `member` and `error_fields`.
///
/// `description.collections` stays empty if nothing can be mapped.
plugin::Description describe_schema(const Schema& schema, bool declare,
                                    plugin::Description description = {});

}  // namespace sheaf::graphql::describe
