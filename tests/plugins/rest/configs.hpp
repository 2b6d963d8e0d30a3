// Configurations of the REST plugin.
#pragma once

#include <sheaf/config.hpp>

#include <string>
#include <string_view>

namespace sheaf::test {

/// config/rest-SERVER.yaml as it is shipped.
Config shipped_config(std::string_view server);
/// With batching, and these further options in YAML's flow style, without the outer braces.
Config rest_config(const std::string& base_url, const std::string& options = "");

/// That server's file in written_out/, which has no dialect.
Config written_out_config(std::string_view server);

/// The test server that is up and has a shipped config, by its name in with-servers.
std::string running_server();

}  // namespace sheaf::test
