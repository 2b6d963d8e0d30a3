// The files of config/, as they are or with small edits, and stores over the servers behind them.
#pragma once

#include <servers/server.hpp>
#include <support/checks.hpp>

#include <sheaf/store.hpp>

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf::test::graphql {

/// Each replaces the first place where its text stands, which must exist.
using Edits = std::vector<std::pair<std::string, std::string>>;

Config parse_config(std::string_view yaml);
/// `name` is a file of config/, without ".yaml".
Config example(std::string_view name, const Edits& edits = {});

inline Edits with_unlinked(Edits edits) {
    edits.emplace_back("library: graphql", "linked: false\n    library: graphql");
    return edits;
}

/// The outcomes of futures, with a space after each.
template <class... Futures>
std::string outcomes(const Futures&... futures) {
    return ((outcome(futures) + ' ') + ...);
}

/// The keys of items, with a space after each.
std::string keys_of(const std::vector<Item>& items);
/// Creates the keys "k000", "k001" and so on, each with its number as n, and "even" or "odd" as
/// tag.
void fill(const Collection& collection, int count);
std::string numbered_key(int number);

/// An emptied server, and a store on its example.
struct Deployment {
    Deployment(const std::string& name, const Edits& edits)
        : server(name), store(Store::open(example("graphql-" + name, edits))) {
        server.reset();
    }

    /// How many requests have arrived since it was last asked.
    int requests() {
        const int before = std::exchange(counted, server.requests());
        return counted - before;
    }

    Server server;
    Store store;
    Collection alphas = store.collection("alphas");
    Collection betas = store.collection("betas");
    int counted = 0;
};

struct Yoga : Deployment {
    explicit Yoga(const Edits& edits = {}) : Deployment("yoga", edits) {}

    /// The keys of the alphas and betas that were stored, in order, as JSON.
    [[nodiscard]] std::string writes() const { return server.control("writes"); }
    /// Gives the next requests the faults of a JSON array; yoga.mjs describes them.
    void inject(std::string_view faults) const { server.control("faults", faults); }

    Collection tickets = store.collection("tickets");
};

struct Postgraphile : Deployment {
    /// It has read the schema, which `requests` leaves out.
    explicit Postgraphile(const Edits& edits = {}) : Deployment("postgraphile", edits) {
        alphas.find_first("any").get();
        requests();
    }

    Collection authors = store.collection("authors");
    Collection books = store.collection("books");
};

/// The same with `linked: false`, so that a mixed tick reaches the plugin in one call.
template <class Api>
struct Unlinked : Api {
    explicit Unlinked(Edits edits = {}) : Api(with_unlinked(std::move(edits))) {}
};

}  // namespace sheaf::test::graphql
