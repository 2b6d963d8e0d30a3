// Checks that hold for a configuration however it was made.
#pragma once

#include <sheaf/config.hpp>

namespace sheaf::detail {

/// Throws `config` for the first setting that makes no sense.
void validate(const Config& config);

}  // namespace sheaf::detail
