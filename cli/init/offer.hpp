// Finds the one plugin that describes a source.
#pragma once

#include "init/node.hpp"
#include "init/secrets.hpp"

#include <sheaf/plugin_library.hpp>

#include <string>

namespace sheaf::cli {

/// What the user asked for. Its texts may refer to variables.
struct InitRequest {
    std::string source;
    ConfigNode options;
    /// A bare name or a path. If empty, every plugin on the plugin path is asked.
    std::string plugin;
};

struct Claim {
    /// A bare name or a path.
    std::string plugin;
    PluginLibrary library;
    /// From read_description.
    ConfigNode description;
    /// They depend on the plugin, since a path is no secret and only its schema shows which are.
    Secrets secrets;
};

/// Throws FatalError, without secrets, unless exactly one plugin claims the source and succeeds.
Claim offer_source(const InitRequest& request);

}  // namespace sheaf::cli
