// The answer to `sheaf init FILE`.
#pragma once

#include <sheaf/sdk/description.hpp>

#include <optional>

namespace sheaf::sqlite {

/// Nothing unless the source is a SQLite file. The file stays as it is.
std::optional<plugin::Description> describe_file(const plugin::DescribeRequest& request);

}  // namespace sheaf::sqlite
