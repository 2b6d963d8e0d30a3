// `sheaf init`: gets the schema of a URL or a file, and describes it.
#pragma once

#include <sheaf/sdk/description.hpp>

#include <optional>

namespace sheaf::graphql {

/// Nothing if the source is neither an HTTP address nor a file with a schema. It sends no mutation.
std::optional<plugin::Description> describe_source(const plugin::DescribeRequest& request);

}  // namespace sheaf::graphql
