#include <suite/backend.hpp>
#include <support/files.hpp>

#include <sheaf/json.hpp>

namespace sheaf::test {
namespace {

class SqliteBackend : public Backend {
public:
    // One indexed field, so that the suites take both ways to a query's result. No test cuts the
    // power, so none needs to wait for the disk.
    [[nodiscard]] PluginConfig plugin() const override {
        return {.name = "db",
                .library = SHEAF_SQLITE_PLUGIN,
                .options = R"({"path":)" + quote((folder_ / "test.db").string()) +
                           R"(,"synchronous":"off","indexes":{"alphas":["tag"]}})"};
    }

private:
    Scratch folder_;
};

}  // namespace

std::unique_ptr<Backend> new_backend() {
    return std::make_unique<SqliteBackend>();
}

}  // namespace sheaf::test
