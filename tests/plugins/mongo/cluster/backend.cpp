// The shared suites, on collections that are spread over two shards.
#include "shards.hpp"

#include <suite/backend.hpp>

#include <algorithm>
#include <array>
#include <list>

namespace sheaf::test::mongo {
namespace {

constexpr std::array sharded{"alphas", "betas", "invoices",           "documents",
                             "dict",   "blobs", "_sheaf.chunks.blobs"};

void make_empty(const Database& db) {
    const auto reply = db.run(R"({"listCollections":1,"nameOnly":true})");
    for (const auto& collection : Json(reply).at_path("cursor.firstBatch")) {
        db.run(R"({"delete":)" + std::string(collection.value["name"].text()) +
               R"(,"deletes":[{"q":{},"limit":0}]})");
    }
}

/// Sharding takes seconds, so a database is emptied and used again.
class ShardedBackend : public Backend {
public:
    ShardedBackend() {
        if (spare().empty()) {
            const auto& db = mine_.emplace_back();
            std::ranges::for_each(sharded, [&](const char* name) { shard(db, name); });
        } else {
            mine_.splice(mine_.end(), spare(), spare().begin());
            make_empty(mine_.front());
        }
    }
    ShardedBackend(const ShardedBackend&) = delete;
    ShardedBackend& operator=(const ShardedBackend&) = delete;
    ~ShardedBackend() override { spare().splice(spare().end(), mine_); }

    [[nodiscard]] PluginConfig plugin() const override {
        return plugin_for(mine_.front().uri(), mine_.front().name());
    }
    [[nodiscard]] Abilities abilities() const override { return {.search = false}; }
    [[nodiscard]] int property_cases() const override { return 50; }

private:
    /// Never destroyed: the driver has ended by then, and the cluster is thrown away.
    static std::list<Database>& spare() {
        static auto& databases = *new std::list<Database>;
        return databases;
    }

    std::list<Database> mine_;
};

}  // namespace
}  // namespace sheaf::test::mongo

std::unique_ptr<sheaf::test::Backend> sheaf::test::new_backend() {
    return std::make_unique<mongo::ShardedBackend>();
}
