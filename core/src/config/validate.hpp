// Checks that hold for a configuration however it was made.
#pragma once

#include <sheaf/config.hpp>

namespace sheaf::detail {

/// Throws `config` for the first setting that makes no sense.
void validate(const Config& config);

/// The same, but throws SettingError, so that the loader can add the line.
void check_settings(const Config& config);

}  // namespace sheaf::detail
