// Spreading collections over the shards "left" and "right" of `with-server cluster`.
#pragma once

#include "frame/database.hpp"

#include <thread>

namespace sheaf::test::mongo {

/// `key` is the shard key, in Extended JSON.
inline void shard(const Database& db, const std::string& collection,
                  const std::string& key = R"({"_id":"hashed"})") {
    run_command(db.uri(), "admin", R"({"enableSharding":)" + quote(db.name()) + "}");
    run_command(
        db.uri(), "admin",
        R"({"shardCollection":)" + quote(db.name() + "." + collection) + R"(,"key":)" + key + "}");
}

/// For a collection that is sharded by ranges of `_id`. A busy shard gives up a move rather than
/// wait for a lock, so this asks again, as the balancer would.
inline void move_last_chunk(const Database& db, const std::string& collection,
                            const std::string& to) {
    const auto command = R"({"moveChunk":)" + quote(db.name() + "." + collection) +
                         R"(,"find":{"_id":"z"},"_waitForDelete":true,"to":)" + quote(to) + "}";
    for (int attempt = 1;; ++attempt) {
        try {
            run_command(db.uri(), "admin", command);
            return;
        } catch (const std::runtime_error&) {
            if (attempt == 20) {
                throw;
            }
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(500));
    }
}

/// How many shards hold some of its documents.
inline std::size_t shards_in_use(const Database& db, const std::string& collection) {
    const auto reply = db.run(R"({"aggregate":)" + quote(collection) + R"(,"cursor":{},"pipeline":
        [{"$collStats":{"count":{}}},{"$match":{"count":{"$gt":0}}},{"$count":"n"}]})");
    const auto row = Json(reply).at_path("cursor.firstBatch").begin()->value;
    return std::stoul(row.at_path("n.$numberInt").string());
}

/// The shards themselves, past the router.
class Shards {
public:
    explicit Shards(const Database& db) {
        const auto reply = run_command(db.uri(), "admin", R"({"listShards":1})");
        for (const auto& one : Json(reply)["shards"]) {
            const auto host = one.value["host"].string();
            uris_.push_back("mongodb://" + host.substr(host.find('/') + 1));
        }
    }

    void tell(const std::string& command) const {
        for (const auto& uri : uris_) {
            run_command(uri, "admin", command);
        }
    }

    void tell_one(const std::string& command) const { run_command(uris_.at(0), "admin", command); }

    /// How many commands of that name they have run, together.
    [[nodiscard]] std::size_t commands(const std::string& name) const {
        std::size_t total = 0;
        for (const auto& uri : uris_) {
            const auto status = run_command(uri, "admin", R"({"serverStatus":1})");
            const auto counter = Json(status).at_path("metrics.commands." + name + ".total");
            total += std::stoul(counter["$numberLong"].string());
        }
        return total;
    }

private:
    std::vector<std::string> uris_;
};

}  // namespace sheaf::test::mongo
