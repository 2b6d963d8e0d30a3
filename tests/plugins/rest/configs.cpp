#include "configs.hpp"

#include <support/files.hpp>

#include <sheaf/json.hpp>

namespace sheaf::test {
namespace {

Config with_built_plugins(Config config) {
    config.plugin_paths.push_back(binary_dir() / "lib/sheaf");
    return config;
}

}  // namespace

Config shipped_config(std::string_view server) {
    return with_built_plugins(
        Config::load(source_dir() / "config" / ("rest-" + std::string(server) + ".yaml")));
}

Config rest_config(const std::string& base_url, const std::string& options) {
    const auto yaml = "batching: true\nplugins:\n- name: api\n  library: rest\n  options: {" +
                      ("base_url: " + quote(base_url)) + ",\n    " + options + "}\n";
    return with_built_plugins(Config::parse(yaml, "app.yaml"));
}

}  // namespace sheaf::test
