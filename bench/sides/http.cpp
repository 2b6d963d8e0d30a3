// Finds on the servers of tests/servers, with the configurations that Sheaf ships for them. Without
// batching the finds are still all made at once, so they use every connection that the plugin has.
#include "records.hpp"
#include "side.hpp"

#include <servers/server.hpp>

namespace sheaf::bench {
namespace {

constexpr int http_samples = 3;

/// A larger trial is more ticks of as many finds, since json-server looks through all of its
/// records for each request.
constexpr std::size_t stored_alphas = 1000;

Store open_shipped(const std::string& name, bool batching) {
    auto config = Config::load(std::filesystem::path(SHEAF_CONFIGS) / name);
    config.plugin_paths.emplace_back(SHEAF_SHIPPED_PLUGINS);
    config.timeout = std::chrono::minutes(10);
    if (!batching) {
        config.batching.reset();
    }
    return Store::open(std::move(config));
}

void store_alphas(const Store& store) {
    std::vector<std::string> items;
    for (std::size_t number = 0; number < stored_alphas; ++number) {
        items.push_back(R"({"id":")" + key_of(number) + R"(","n":)" + std::to_string(number) +
                        R"(,"tag":")" + std::string(160, 'x') + "\"}");
    }
    for (const auto& result : store.collection("alphas").create_many(items).get()) {
        std::ignore = result.value();
    }
}

std::uint64_t find_alphas(const Store& store) {
    const auto alphas = store.collection("alphas");
    std::vector<Future<std::optional<Item>>> finds;
    auto tick = store.tick();
    for (std::size_t number = 0; number < stored_alphas; ++number) {
        finds.push_back(alphas.find_first(key_of(number)));
    }
    tick.end();
    std::uint64_t sum = 0;
    for (const auto& find : finds) {
        sum += static_cast<std::uint64_t>(find.get().value()["n"].integer());
    }
    return sum;
}

Report http_finds(const Trial& trial, const char* server_name, const char* config, bool batching) {
    const test::Server server(server_name);
    server.reset();
    store_alphas(open_shipped(config, true));
    const auto store = open_shipped(config, batching);
    find_alphas(store);

    const auto ticks = (trial.size + stored_alphas - 1) / stored_alphas;
    Report report{.operations = ticks * stored_alphas};
    for (int sample = 0; sample < (ticks == 1 ? http_samples : 1); ++sample) {
        const auto before = server.requests();
        report.seconds.push_back(seconds_of([&] {
            for (std::size_t tick = 0; tick < ticks; ++tick) {
                report.check += find_alphas(store);
            }
        }));
        report.requests = server.requests() - before;
    }
    return report;
}

template <bool batching>
Report rest_finds(const Trial& trial) {
    return http_finds(trial, "json-server", "rest-json-server.yaml", batching);
}

template <bool batching>
Report graphql_finds(const Trial& trial) {
    return http_finds(trial, "postgraphile", "graphql-postgraphile.yaml", batching);
}

const AddSides http_sides({{"rest", rest_finds<true>},
                           {"rest-unbatched", rest_finds<false>},
                           {"graphql", graphql_finds<true>},
                           {"graphql-unbatched", graphql_finds<false>}});

}  // namespace
}  // namespace sheaf::bench
