// The program of docs/tutorial.md.
#include <sheaf/sheaf.hpp>

#include <cstdint>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

int main() try {
    auto store = sheaf::Store::open("shop.yaml");
    auto products = store.collection("products");

    // Ask for all the products before waiting for any.
    std::vector<sheaf::Future<std::optional<sheaf::Item>>> finds;
    auto tick = store.tick();
    for (int id = 1; id <= 100; ++id) {
        finds.push_back(products.find_first(id));
    }
    tick.end();

    std::int64_t total = 0;
    for (auto& find : finds) {
        if (const auto product = find.get()) {
            total += (*product)["price"].integer();
        }
    }
    std::cout << "total: " << total << "\nround trips: " << store.stats().backend_calls << '\n';

    const auto report = R"({"id":"prices","total":)" + std::to_string(total) + "}";
    store.collection("reports").upsert(report).get();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
