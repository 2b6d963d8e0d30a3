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

constexpr std::size_t http_samples = 3;
constexpr std::size_t fetch_samples = 50;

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

std::size_t ticks_of(const Trial& trial) {
    return (trial.size + stored_alphas - 1) / stored_alphas;
}

/// The seconds that the trial's ticks take. It adds their results to `check`.
template <class Find>
double time_ticks(const Trial& trial, std::uint64_t& check, const Find& find) {
    return seconds_of([&] {
        for (std::size_t tick = 0; tick < ticks_of(trial); ++tick) {
            check += find();
        }
    });
}

test::Server filled_server(const char* name, const char* config) {
    test::Server server(name);
    server.reset();
    store_alphas(open_shipped(config, true));
    return server;
}

// In both, some ticks come first and are not timed, while the server compiles its hot code.

Report http_finds(const Trial& trial, const char* server_name, const char* config, bool batching) {
    const auto server = filled_server(server_name, config);
    const auto store = open_shipped(config, batching);
    const auto find = [&store] { return find_alphas(store); };
    for (std::size_t tick = 0; tick < http_samples; ++tick) {
        find();
    }
    Report report{.operations = ticks_of(trial) * stored_alphas};
    for (std::size_t tick = 0; tick < http_samples; tick += ticks_of(trial)) {
        const auto before = server.requests();
        report.seconds.push_back(time_ticks(trial, report.check, find));
        report.requests = server.requests() - before;
    }
    return report;
}

Report fetched_finds(const Trial& trial) {
    const auto server = filled_server("apollo", "graphql-apollo.yaml");
    const auto store = open_shipped("graphql-apollo.yaml", true);
    QueryByHand query(server.url());
    const auto find = [&store] { return find_alphas(store); };
    const auto by_hand = [&query] { return query.find_alphas(); };
    for (std::size_t tick = 0; tick < fetch_samples; ++tick) {
        find();
        by_hand();
    }
    Report report{.operations = ticks_of(trial) * stored_alphas};
    std::uint64_t peer_check = 0;
    for (std::size_t tick = 0; tick < fetch_samples; tick += ticks_of(trial)) {
        report.seconds.push_back(time_ticks(trial, report.check, find));
        report.peer_seconds.push_back(time_ticks(trial, peer_check, by_hand));
    }
    const auto before = server.requests();
    find();
    report.requests = server.requests() - before;
    if (peer_check != report.check) {
        throw std::runtime_error("the sides did not get the same results");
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
                           {"graphql-unbatched", graphql_finds<false>},
                           {"graphql-fetch", fetched_finds}});

}  // namespace
}  // namespace sheaf::bench
