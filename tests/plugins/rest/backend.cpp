#include "configs.hpp"

#include <servers/rest/rest_server.hpp>
#include <suite/backend.hpp>

#include <cstdlib>

namespace sheaf::test {
namespace {

class RestBackend : public Backend {
public:
    [[nodiscard]] PluginConfig plugin() const override {
        auto config = shipped_config(name_);
        // The suites build a Config of their own around this entry.
        config.plugins.front().library = config.plugin_paths.back() / "sheaf_rest.so";
        return config.plugins.front();
    }
    [[nodiscard]] Abilities abilities() const override {
        return {.search = false, .keeps_text = false};
    }
    [[nodiscard]] int property_cases() const override { return 60; }

private:
    std::string name_ = std::getenv("FEATHERS_URL") != nullptr ? "feathers" : "json-server";
    RestServer server_{name_};
};

}  // namespace

std::unique_ptr<Backend> new_backend() {
    return std::make_unique<RestBackend>();
}

}  // namespace sheaf::test
