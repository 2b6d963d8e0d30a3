// The plugin options that are given on the command line.
#pragma once

#include "init/node.hpp"

#include <string>
#include <vector>

namespace sheaf::cli {

/// From each "NAME.PATH=VALUE" and each "Name: value". Throws FatalError, which quotes no value.
ConfigNode read_user_options(const std::vector<std::string>& options,
                             const std::vector<std::string>& headers);

/// Puts the user's options among those of a description, in place of any that are there.
void merge_options(ConfigNode& described, const ConfigNode& given);

}  // namespace sheaf::cli
