#include "side.hpp"

#include <utility>

namespace sheaf::bench {

Sides& sides() {
    static Sides all;
    return all;
}

Config config_of(const std::string& library, const std::string& options) {
    return {.batching = BatchingConfig{},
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

}  // namespace sheaf::bench
