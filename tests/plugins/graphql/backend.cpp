#include "examples.hpp"

#include <suite/backend.hpp>
#include <support/files.hpp>

#include <cstdlib>

namespace sheaf::test {
namespace {

class GraphqlBackend : public Backend {
public:
    GraphqlBackend() { Server(name_).reset(); }

    [[nodiscard]] PluginConfig plugin() const override {
        auto entry = graphql::example("graphql-" + name_).plugins.at(0);
        entry.library = (binary_dir() / "lib" / "sheaf" / "sheaf_graphql.so").string();
        return entry;
    }
    [[nodiscard]] Abilities abilities() const override {
        return {.search = false, .keeps_text = false};
    }
    [[nodiscard]] int property_cases() const override { return name_ == "yoga" ? 60 : 25; }

private:
    std::string name_ = std::getenv("POSTGRAPHILE_URL") != nullptr ? "postgraphile" : "yoga";
};

}  // namespace

std::unique_ptr<Backend> new_backend() {
    return std::make_unique<GraphqlBackend>();
}

}  // namespace sheaf::test
