#include "configs.hpp"

#include <support/files.hpp>

#include <sheaf/json.hpp>

#include <cstdlib>
#include <stdexcept>
#include <utility>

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

Config written_out_config(std::string_view server) {
    return with_built_plugins(Config::load(source_dir() / "tests/plugins/rest/written_out" /
                                           (std::string(server) + ".yaml")));
}

std::string running_server() {
    for (const auto& [name, variable] :
         {std::pair("json-server", "JSON_SERVER_URL"), std::pair("feathers", "FEATHERS_URL"),
          std::pair("django", "DJANGO_URL"), std::pair("jsonapi", "JSONAPI_URL"),
          std::pair("pocketbase", "POCKETBASE_URL"), std::pair("odata", "ODATA_URL"),
          std::pair("directus", "DIRECTUS_URL")}) {
        if (std::getenv(variable) != nullptr) {
            return name;
        }
    }
    throw std::runtime_error("no REST server is up; start one with tests/servers/with-servers");
}

Config rest_config(const std::string& base_url, const std::string& options) {
    const auto yaml = "batching: true\nplugins:\n- name: api\n  library: rest\n  options: {" +
                      ("base_url: " + quote(base_url)) + ",\n    " + options + "}\n";
    return with_built_plugins(Config::parse(yaml, "app.yaml"));
}

}  // namespace sheaf::test
