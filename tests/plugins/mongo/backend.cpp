// What the shared suites run on.
#include "frame/database.hpp"

#include <suite/backend.hpp>

namespace sheaf::test::mongo {
namespace {

class MongoBackend : public Backend {
public:
    [[nodiscard]] PluginConfig plugin() const override { return plugin_for(db_.uri(), db_.name()); }
    [[nodiscard]] Abilities abilities() const override { return {.search = false}; }
    [[nodiscard]] int property_cases() const override { return 50; }

private:
    Database db_;
};

}  // namespace
}  // namespace sheaf::test::mongo

std::unique_ptr<sheaf::test::Backend> sheaf::test::new_backend() {
    return std::make_unique<mongo::MongoBackend>();
}
