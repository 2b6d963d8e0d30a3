// Collections of the host's own types: one through nlohmann/json, one through a Codec of its own.
//
//     build/release/bin/example_typed /tmp/todos.db
#include <sheaf/bulk.hpp>
#include <sheaf/nlohmann.hpp>

#include <iostream>
#include <string>
#include <vector>

struct Todo {
    std::string id;
    bool done = false;
    std::vector<std::string> tags;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Todo, id, done, tags)

struct Visits {
    std::string page;
    std::int64_t count = 0;
};

template <>
struct sheaf::Codec<Visits> {
    static std::string encode(const Visits& visits) {
        return R"({"id":)" + sheaf::quote(visits.page) + R"(,"count":)" +
               std::to_string(visits.count) + "}";
    }
    static Visits decode(const sheaf::Item& item) {
        if (!item["count"].is_integer()) {
            throw sheaf::FieldError("count", "expected an integer");
        }
        return {item["id"].string(), item["count"].integer()};
    }
};

int main(int argc, char** argv) try {
    if (argc != 2) {
        std::cerr << "usage: example_typed NEW_DATABASE\n";
        return 2;
    }
    sheaf::Config config;
    config.plugins.push_back({.name = "db",
                              .library = "sqlite",
                              .options = R"({"path":)" + sheaf::quote(argv[1]) + "}"});
    const auto store = sheaf::Store::open(config);

    const auto todos = store.collection<Todo>("todos");
    todos.create({.id = "milk", .done = false, .tags = {"shop"}}).get();
    const Todo milk = todos.update("milk", R"({"done":true})").get();
    std::cout << milk.id << (milk.done ? " is done\n" : " is open\n");

    todos.untyped().create(R"({"id":"eggs","done":false,"tags":["shop",12]})").get();
    std::cout << todos.find_first("eggs").try_get().error().what() << '\n';

    const auto visits = store.collection<Visits>("visits");
    auto bulk = store.bulk();
    bulk.add(visits.untyped().write().insert(visits.encode({"home", 1})));
    bulk.add(visits.untyped().write("home").inc("count", 2).as_update());
    bulk.execute().get();
    std::cout << "visits: " << visits.find_first("home").get().value().count << '\n';
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
