// GRAPHQL_SOURCE names what `sheaf init` describes: a server, or "apollo-schema-file".
#include "live_api.hpp"

#include <suite/backend.hpp>

#include <cstdlib>

namespace sheaf::test {
namespace {

class DescribedBackend : public Backend {
public:
    explicit DescribedBackend(const std::string& source)
        : server_(source == schema_file ? "apollo" : source),
          config_(source == schema_file
                      ? graphql::config_from_file(graphql::apollo_schema_file(),
                                                  server_.url() + "/closed/graphql")
                      : graphql::config_from_url(source)) {
        server_.reset();
    }

    [[nodiscard]] PluginConfig plugin() const override {
        auto entry = graphql::parse_config(config_).plugins.at(0);
        entry.library = (binary_dir() / "lib" / "sheaf" / "sheaf_graphql.so").string();
        return entry;
    }
    /// No schema shows that an upsert replaces a record whole, so `init` maps none.
    [[nodiscard]] Abilities abilities() const override {
        return {.upsert = false, .search = false, .keeps_text = false};
    }
    [[nodiscard]] int property_cases() const override { return 25; }
    [[nodiscard]] std::vector<std::string> take_rows() const override {
        std::vector<std::string> tables{server_.control("rows", "alphas"),
                                        server_.control("rows", "betas")};
        server_.reset();
        return tables;
    }

private:
    static constexpr std::string_view schema_file = "apollo-schema-file";

    Server server_;
    std::string config_;
};

}  // namespace

std::unique_ptr<Backend> new_backend() {
    const char* source = std::getenv("GRAPHQL_SOURCE");
    REQUIRE_MESSAGE(source != nullptr, "GRAPHQL_SOURCE is not set");
    return std::make_unique<DescribedBackend>(source);
}

}  // namespace sheaf::test
