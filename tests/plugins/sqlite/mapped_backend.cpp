// The shared suites' collections, as tables that a user made.
#include "file.hpp"

#include <suite/backend.hpp>

namespace sheaf::test {
namespace {

class MappedBackend : public Backend {
public:
    MappedBackend() {
        const Sql sql(folder_ / "test.db");
        sql("CREATE TABLE alpha (id TEXT PRIMARY KEY, n INTEGER, tag TEXT COLLATE NOCASE);"
            "CREATE TABLE beta (tag VARCHAR(20), n BIGINT, id NOT NULL UNIQUE)");
    }

    [[nodiscard]] PluginConfig plugin() const override {
        return sqlite_config(folder_ / "test.db", R"("tables":{"alphas":"alpha","betas":"beta"},)"
                                                  R"("indexes":{"alphas":["tag"]})")
            .plugins.front();
    }
    [[nodiscard]] Abilities abilities() const override {
        return {.search = false, .keeps_text = false};
    }

private:
    Scratch folder_;
};

}  // namespace

std::unique_ptr<Backend> new_backend() {
    return std::make_unique<MappedBackend>();
}

}  // namespace sheaf::test
