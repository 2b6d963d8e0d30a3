// What the loader remembers of a plugin's entry, for when its library has been loaded.
#pragma once

#include "config/node.hpp"
#include "config/variables.hpp"

#include <memory>
#include <string>

namespace sheaf::detail {

struct PluginSource {
    std::string file;
    /// The line of `library`.
    int line = 0;
    /// The options as they were written, which only the plugin's schema can give their types.
    Node::Entry options;
    /// What the loader put in PluginConfig::options. If that differs, the host has replaced them.
    std::string options_json;
    std::shared_ptr<const Variables> variables;
};

}  // namespace sheaf::detail
