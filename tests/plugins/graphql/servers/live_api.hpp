// A store on a config that `sheaf init` has written, and a view of the server's own database.
#pragma once

#include "../examples.hpp"

#include <support/files.hpp>
#include <support/process/process.hpp>

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::test::graphql {

using Names = std::vector<std::string>;

inline const Names graphene_servers{"graphene", "graphene-atomic-mutations",
                                    "graphene-atomic-requests"};
/// Those that have the control `faults`.
inline const Names faulty_servers{"apollo", "graphene", "graphene-atomic-mutations",
                                  "graphene-atomic-requests", "strawberry"};
/// Every value of `on_mutation_error`, as a line of options. The first leaves it out.
inline const Names error_settings{"", "on_mutation_error: stop", "on_mutation_error: continue",
                                  "on_mutation_error: rollback"};

Exited run_sheaf(const Scratch& folder, std::vector<std::string> words);
/// What `sheaf init` writes for the server's address.
const std::string& config_from_url(const std::string& server);
/// What it writes for a schema file whose server is at `url`.
std::string config_from_file(const std::filesystem::path& schema, const std::string& url);
/// The server's reply to the usual introspection query.
std::string introspection_of(const Server& server);
std::filesystem::path apollo_schema_file();

std::string edited(std::string yaml, const Edits& edits);
/// Adds a line to the plugin's options.
Edits::value_type add_option(const std::string& line);
/// Moves the address from /graphql to /`prefix`/graphql.
Edits::value_type use_endpoint(const std::string& prefix);
/// Takes out the first route of that name, which must be written on one line.
Edits::value_type drop_route(const std::string& name);

/// A record as JSON, with its fields in the order of their names, and without its key and nulls.
std::string fields_of(Json record);
/// The `fields_of` each record, by key.
using Table = std::map<std::string, std::string>;
Table table_of(const std::vector<Item>& items);

/// "k00000", "k00001" and so on, which are in key order.
std::string key_at(int number);
/// An item with the key `key_at(number)`.
std::string record_at(int number, const std::string& n, const std::string& tag = "t");

/// What has reached a server.
struct Traffic {
    /// How many times the documents call a field that has arguments.
    [[nodiscard]] int calls_of(const std::string& field) const;
    [[nodiscard]] int occurrences(std::string_view text) const;

    int requests = 0;
    std::vector<std::string> documents;
};

/// An emptied server, and a store on it.
class LiveApi {
public:
    /// With the config from the server's address.
    explicit LiveApi(const std::string& name, const Edits& edits = {});
    LiveApi(const std::string& name, const std::string& config, const Edits& edits);

    /// Has the store read the schema, and then forgets the traffic so far.
    void warm_up(std::string_view collection = "alphas");
    /// Since it was last asked.
    Traffic traffic();
    /// How many requests have arrived since this or `traffic` was last asked.
    int requests();

    // These two do not go through the server's API.
    [[nodiscard]] Table rows(std::string_view table) const;
    void seed(std::string_view table, int count, const std::function<std::string(int)>& row) const;
    /// Seeds records whose n is their number.
    void seed(std::string_view table, int count) const;

    /// Makes `call(0)` to `call(count - 1)` in one tick, and gives their futures once all are done.
    template <class Call>
    auto in_one_tick(int count, Call call) const {
        std::vector<decltype(call(0))> futures;
        auto tick = store.tick();
        for (int number = 0; number < count; ++number) {
            futures.push_back(call(number));
        }
        tick.end();
        for (const auto& future : futures) {
            outcome(future);
        }
        return futures;
    }

    Server server;
    Store store;

private:
    bool records_documents_;
    int counted_ = 0;
};

/// How many futures have each outcome, as in "conflict: 1, ok: 999".
template <class T>
std::string tally(const std::vector<Future<T>>& futures) {
    std::map<std::string, int> counts;
    for (const auto& future : futures) {
        ++counts[outcome(future)];
    }
    std::string text;
    for (const auto& [name, count] : counts) {
        text += (text.empty() ? "" : ", ") + name + ": " + std::to_string(count);
    }
    return text;
}

/// The records that the successful writes or finds among the futures gave.
Table answers_of(const std::vector<Future<Item>>& writes);
Table answers_of(const std::vector<Future<std::optional<Item>>>& finds);

}  // namespace sheaf::test::graphql
