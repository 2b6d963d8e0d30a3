// Finds on the servers of tests/servers, with the configurations that Sheaf ships for them. Without
// batching the finds are still all made at once, so they use every connection that the plugin has.
#include "records.hpp"
#include "side.hpp"

#include <servers/server.hpp>

#include <curl/curl.h>

#include <memory>
#include <stdexcept>

namespace sheaf::bench {
namespace {

constexpr int http_samples = 3;
constexpr int fetch_samples = 50;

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

/// What a careful person would write: one query for all keys, over a connection that is kept.
class QueryByHand {
public:
    explicit QueryByHand(const std::string& server) : url_(server + "/graphql") {}

    std::uint64_t find_alphas() {
        std::string body =
            R"({"query":"query($ids:[ID!]!){alphasByIds(ids:$ids){id n tag}}","variables":{"ids":[)";
        for (std::size_t number = 0; number < stored_alphas; ++number) {
            append_quoted(body.append(number > 0 ? "," : ""), key_of(number));
        }
        const auto reply = post(body + "]}}");
        std::uint64_t sum = 0;
        for (const auto& row : Json(reply)["data"]["alphasByIds"]) {
            sum += static_cast<std::uint64_t>(row.value["n"].integer());
        }
        return sum;
    }

private:
    static std::size_t append(char* data, std::size_t size, std::size_t count, void* out) {
        static_cast<std::string*>(out)->append(data, size * count);
        return size * count;
    }

    std::string post(const std::string& body) {
        std::string reply;
        curl_easy_setopt(curl_.get(), CURLOPT_URL, url_.c_str());
        curl_easy_setopt(curl_.get(), CURLOPT_HTTPHEADER, headers_.get());
        curl_easy_setopt(curl_.get(), CURLOPT_POSTFIELDS, body.c_str());
        curl_easy_setopt(curl_.get(), CURLOPT_WRITEFUNCTION, &append);
        curl_easy_setopt(curl_.get(), CURLOPT_WRITEDATA, &reply);
        if (const auto code = curl_easy_perform(curl_.get()); code != CURLE_OK) {
            throw std::runtime_error(curl_easy_strerror(code));
        }
        return reply;
    }

    std::string url_;
    std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers_{
        curl_slist_append(nullptr, "Content-Type: application/json"), &curl_slist_free_all};
    std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> curl_{curl_easy_init(), &curl_easy_cleanup};
};

/// `samples` ticks come first and are not timed, while the server compiles its hot code.
template <class Find>
Report time_finds(const Trial& trial, const test::Server& server, int samples, Find find) {
    for (int tick = 0; tick < samples; ++tick) {
        find();
    }
    const auto ticks = (trial.size + stored_alphas - 1) / stored_alphas;
    Report report{.operations = ticks * stored_alphas};
    for (int sample = 0; sample < std::max(1, samples / static_cast<int>(ticks)); ++sample) {
        const auto before = server.requests();
        report.seconds.push_back(seconds_of([&] {
            for (std::size_t tick = 0; tick < ticks; ++tick) {
                report.check += find();
            }
        }));
        report.requests = server.requests() - before;
    }
    return report;
}

test::Server filled_server(const char* name, const char* config) {
    test::Server server(name);
    server.reset();
    store_alphas(open_shipped(config, true));
    return server;
}

Report http_finds(const Trial& trial, const char* server_name, const char* config, bool batching,
                  int samples = http_samples) {
    const auto server = filled_server(server_name, config);
    const auto store = open_shipped(config, batching);
    return time_finds(trial, server, samples, [&store] { return find_alphas(store); });
}

Report fetched_finds(const Trial& trial) {
    return http_finds(trial, "apollo", "graphql-apollo.yaml", true, fetch_samples);
}

Report fetched_by_hand(const Trial& trial) {
    const auto server = filled_server("apollo", "graphql-apollo.yaml");
    QueryByHand query(server.url());
    return time_finds(trial, server, fetch_samples, [&query] { return query.find_alphas(); });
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
                           {"graphql-unbatched", graphql_finds<false>},
                           {"graphql-fetch", fetched_finds},
                           {"graphql-fetch-by-hand", fetched_by_hand}});

}  // namespace
}  // namespace sheaf::bench
