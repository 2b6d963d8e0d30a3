// Takes one plugin through all checks.
#pragma once

#include "conform/report.hpp"

#include <sheaf/config.hpp>

#include <string>
#include <vector>

namespace sheaf::cli::conform {

/// `config` has that one plugin. The checks run in the first of `groups` that it serves.
/// Throws FatalError if the plugin does not load.
void check_plugin(Config config, const std::vector<std::string>& groups, Report& report);

}  // namespace sheaf::cli::conform
