// A store over one of the REST servers.
#pragma once

#include "configs.hpp"

#include <servers/rest/rest_server.hpp>
#include <support/checks.hpp>

#include <sheaf/store.hpp>

#include <optional>
#include <string>
#include <vector>

namespace sheaf::test {

using Keys = std::vector<std::string>;

/// "k000", "k001" and so on.
inline Keys numbered(int count, const std::string& prefix = "k") {
    Keys keys;
    for (int number = 0; number < count; ++number) {
        keys.push_back(prefix + std::to_string(1000 + number % 1000).substr(1) +
                       std::string(static_cast<std::size_t>(number / 1000), '+'));
    }
    return keys;
}

/// `fields` are further members, with a comma in front.
inline std::string item_of(const std::string& key, const std::string& fields = "") {
    return R"({"id":)" + quote(key) + fields + "}";
}

inline std::string items_of(const Keys& keys, const std::string& fields = "") {
    std::string items;
    for (const auto& key : keys) {
        items += (items.empty() ? "" : ",") + item_of(key, fields);
    }
    return "[" + items + "]";
}

inline Keys keys_of(const std::vector<Item>& items) {
    Keys keys;
    for (const auto& item : items) {
        keys.push_back(Key(item["id"]).text());
    }
    return keys;
}

class Api {
public:
    explicit Api(std::string_view name) : server(name) {}

    /// `options` are as for rest_config, and `root` follows the server's address.
    void open(const std::string& options = "", const std::string& root = "") {
        store = Store::open(rest_config(server.url() + root, options));
    }
    [[nodiscard]] Collection alphas() const { return store->collection("alphas"); }

    /// Makes `call(key)` for each key in one tick, and gives the futures.
    template <class Call>
    auto together(const Keys& keys, Call call) const {
        std::vector<decltype(call(keys.front()))> futures;
        const auto tick = store->tick();
        for (const auto& key : keys) {
            futures.push_back(call(key));
        }
        return futures;
    }
    /// For each key: the key of the item that was found, "nothing", or an error's code.
    [[nodiscard]] Keys find_all(const Keys& keys, std::string_view name = "alphas") const {
        const auto collection = store->collection(name);
        Keys found;
        for (auto& future : together(keys, [&](auto& key) { return collection.find_first(key); })) {
            const auto result = future.try_get();
            if (result && result.value()) {
                found.push_back(Key((*result.value())["id"]).text());
            } else {
                found.push_back(result ? "nothing" : outcome(future));
            }
        }
        return found;
    }

    // These give each write's outcome.

    Keys create_all(const Keys& keys, const std::string& fields = "") const {
        return outcomes(
            together(keys, [&](auto& key) { return alphas().create(item_of(key, fields)); }));
    }
    Keys update_all(const Keys& keys, const std::string& fields) const {
        return outcomes(together(keys, [&](auto& key) { return alphas().update(key, fields); }));
    }
    Keys remove_all(const Keys& keys) const {
        return outcomes(together(keys, [&](auto& key) { return alphas().remove(key); }));
    }

    template <class T>
    static Keys outcomes(const std::vector<Future<T>>& futures) {
        Keys all;
        for (const auto& future : futures) {
            all.push_back(outcome(future));
        }
        return all;
    }

    /// The methods of the requests since the last look at them, but for reads.
    [[nodiscard]] std::string writes() const {
        std::string all;
        for (const auto& arrival : server.arrivals()) {
            if (const auto line = arrival.line(); !line.starts_with("GET")) {
                all.append(all.empty() ? "" : " ").append(line.substr(0, line.find(' ')));
            }
        }
        return all;
    }

    RestServer server;
    std::optional<Store> store;
};

struct JsonServer : Api {
    JsonServer() : Api("json-server") { store = Store::open(written_out_config("json-server")); }
};

struct Feathers : Api {
    Feathers() : Api("feathers") { store = Store::open(written_out_config("feathers")); }
};

struct Faults : Api {
    Faults() : Api("faults") {}

    /// Every route of the dialect "styled", and `more` for the collection.
    void open_styled(const std::string& more = "") {
        open(
            "retries: {delay: 1ms}, defaults: {rows: result.rows, item: record,"
            " fetch: {style: comma, param: ids}, paging: {next: cursor, cursor_param: after},"
            " create: {path: '/{collection}/many', param: items, atomic: true},"
            " update: {path: '/{collection}/many', param: items},"
            " upsert: {path: '/{collection}/many', param: items},"
            " remove: {path: '/{collection}/remove', style: body, param: ids},"
            " query: {fields: {tag: {}}}}, collections: {alphas: {" +
                more + "}}",
            "/styled");
    }
};

/// Keys that mean something in a URL or a list.
inline Keys awkward_keys() {
    return {"a/b", "..",  ".",     "../betas/x", "a&id=b", "a,b",  "\"'",      "a\r\nb",
            "a b", "a+b", "a%2Fb", "a?b#c",      "a[0]",   "a\\b", "\xC3\xA9", " a"};
}

}  // namespace sheaf::test

template <>
struct doctest::StringMaker<sheaf::test::Keys> {
    static String convert(const sheaf::test::Keys& keys) {
        std::string all;
        for (const auto& key : keys) {
            all += "<" + key + ">";
        }
        return all.substr(0, 600).c_str();
    }
};
