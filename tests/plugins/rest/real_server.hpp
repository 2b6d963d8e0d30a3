// A store with the shipped config of whichever server is up.
#pragma once

#include "fixtures.hpp"

#include <map>
#include <string>

namespace sheaf::test {

struct RealServer : Api {
    RealServer() : Api(running_server()), name(running_server()) { reopen(); }

    /// A new store, which has learned nothing about the server yet.
    void reopen() { store = Store::open(shipped_config(name)); }

    /// One field of each record in the server's own database, as JSON, by key.
    [[nodiscard]] std::map<std::string, std::string> stored(
        std::string_view field, std::string_view table = "alphas") const {
        const auto rows = server.rows(table);
        std::map<std::string, std::string> values;
        for (const auto& row : Json(rows)) {
            const auto value = row.value[field];
            values[*row.value["id"].key_text()] = value.exists() ? value.text() : "null";
        }
        return values;
    }
    [[nodiscard]] Keys stored_keys(std::string_view table = "alphas") const {
        Keys keys;
        for (const auto& entry : stored("id", table)) {
            keys.push_back(entry.first);
        }
        return keys;
    }
    /// How many requests `action` takes.
    template <class Action>
    int requests_of(Action action) const {
        const int before = server.requests();
        action();
        return server.requests() - before;
    }

    std::string name;
};

/// "k00000", "k00001" and so on, which are in key order.
inline Keys ascending_keys(int count) {
    Keys keys;
    for (int number = 0; number < count; ++number) {
        keys.push_back("k" + std::to_string(100'000 + number).substr(1));
    }
    return keys;
}

}  // namespace sheaf::test
