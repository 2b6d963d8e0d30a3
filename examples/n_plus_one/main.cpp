// A resolver written one record at a time: invoices, each invoice's rows, each row's product.
// It makes three backend calls, however many invoices there are.
//
//     build/release/bin/example_n_plus_one /tmp/invoices.db 1000
#include <sheaf/asio.hpp>
#include <sheaf/bulk.hpp>
#include <sheaf/when_all.hpp>

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/use_awaitable.hpp>

#include <cstdint>
#include <iostream>
#include <string>
#include <vector>

namespace {

namespace asio = boost::asio;
using asio::awaitable;
using asio::use_awaitable;

constexpr int product_count = 50;
constexpr int rows_per_invoice = 4;

/// It knows nothing of the other invoices.
awaitable<void> add_invoice(const sheaf::Store& store, sheaf::Item invoice, std::int64_t& total) {
    const auto rows = co_await store.collection("rows")
                          .find_all_by("invoice", invoice["id"])
                          .async_wait(use_awaitable);

    // Futures are eager, so ask for all products before waiting for any.
    std::vector<sheaf::Future<std::optional<sheaf::Item>>> finds;
    finds.reserve(rows.size());
    for (const auto& row : rows) {
        finds.push_back(store.collection("products").find_first(row["product"]));
    }
    const auto products = co_await sheaf::when_all(std::move(finds)).async_wait(use_awaitable);

    for (std::size_t i = 0; i < rows.size(); ++i) {
        total += rows[i]["quantity"].integer() * products[i].value()["price"].integer();
    }
}

/// Makes `io_context::run` throw what a coroutine has thrown.
void rethrow(const std::exception_ptr& failure) {
    if (failure) {
        std::rethrow_exception(failure);
    }
}

awaitable<void> add_invoices(const sheaf::Store& store, std::int64_t& total) {
    const sheaf::Query all;
    const auto invoices =
        co_await store.collection("invoices").find_many(all).async_wait(use_awaitable);
    const auto executor = co_await asio::this_coro::executor;
    for (const auto& invoice : invoices) {
        asio::co_spawn(executor, add_invoice(store, invoice, total), rethrow);
    }
}

void fill_database(const sheaf::Config& config, int invoices) {
    const auto store = sheaf::Store::open(config);
    auto bulk = store.bulk();
    const auto insert = [&](std::string_view collection, int key, const std::string& fields) {
        bulk.add(store.collection(collection).write(key).insert("{" + fields + "}"));
    };
    for (int product = 0; product < product_count; ++product) {
        insert("products", product, R"("price":)" + std::to_string(product + 1));
    }
    for (int invoice = 0; invoice < invoices; ++invoice) {
        insert("invoices", invoice, "");
    }
    for (int row = 0; row < invoices * rows_per_invoice; ++row) {
        insert("rows", row,
               R"("quantity":2,"invoice":)" + std::to_string(row / rows_per_invoice) +
                   R"(,"product":)" + std::to_string(row % product_count));
    }
    if (const auto result = bulk.execute().get(); !result.ok) {
        throw sheaf::Error(result.errors.front().error);
    }
}

}  // namespace

int main(int argc, char** argv) try {
    if (argc != 3) {
        std::cerr << "usage: example_n_plus_one NEW_DATABASE INVOICES\n";
        return 2;
    }
    sheaf::Config config;
    config.batching.emplace();
    config.plugins.push_back({.name = "db",
                              .library = "sqlite",
                              .options = R"({"path":)" + sheaf::quote(argv[1]) + "}"});
    fill_database(config, std::stoi(argv[2]));

    asio::io_context io;
    const auto store = sheaf::Store::open(config, io.get_executor());
    std::int64_t total = 0;
    asio::co_spawn(io, add_invoices(store, total), rethrow);
    io.run();

    const auto stats = store.stats();
    std::cout << "total: " << total << "\noperations: " << stats.operations
              << "\nbackend calls: " << stats.backend_calls << '\n';
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
