// From a tree to compact YAML.
#pragma once

#include "init/node.hpp"

#include <string>
#include <string_view>

namespace sheaf::cli {

/// Lines have at most 100 columns, unless a key leaves no room. The comments inside `root` head the
/// text. Scalars are written as they are, so "${" in one starts a variable.
std::string write_yaml(const ConfigNode& root);

/// The text in double quotes, on one line.
std::string quote_yaml(std::string_view text);

}  // namespace sheaf::cli
