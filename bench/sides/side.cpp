#include "side.hpp"

#include <cstdlib>
#include <utility>

namespace sheaf::bench {

Sides& sides() {
    static Sides all;
    return all;
}

Config config_of(const std::string& library, const std::string& options) {
    const char* batching = std::getenv("SHEAF_BENCH_BATCHING");
    return {.batching =
                Config::parse(std::string("batching: ") + (batching != nullptr ? batching : "true"))
                    .batching,
            // A slow machine should give a slow figure, not a failure.
            .timeout = std::chrono::minutes(10),
            .plugins = {{.name = "backend", .library = library, .options = options}},
            .plugin_paths = {SHEAF_SHIPPED_PLUGINS}};
}

Store open_sqlite(const Trial& trial, CollectionKind kind) {
    auto config = config_of("sqlite", R"({"path":)" + quote(trial.database().string()) + "}");
    config.collections["items"].kind = kind;
    return Store::open(std::move(config));
}

void create_in_one_tick(const Store& store, const std::vector<Record>& records) {
    const auto items = store.collection("items");
    std::vector<Future<Item>> creates;
    creates.reserve(records.size());
    auto tick = store.tick();
    for (const auto& record : records) {
        creates.push_back(items.create(record.item));
    }
    tick.end();
    for (auto& create : creates) {
        std::move(create).get();
    }
}

}  // namespace sheaf::bench
