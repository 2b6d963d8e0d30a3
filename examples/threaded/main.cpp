// A plain threaded host whose only backend is a lambda: no plugin library, no YAML, no Asio.
#include <sheaf/sheaf.hpp>

#include <chrono>
#include <future>
#include <iostream>
#include <string>
#include <thread>
#include <vector>

namespace {

using namespace std::chrono_literals;

constexpr int thread_count = 8;
constexpr int finds_per_thread = 25;

std::int64_t sum_squares(const sheaf::Store& store, int first) {
    const auto numbers = store.collection("numbers");
    std::vector<sheaf::Future<std::optional<sheaf::Item>>> finds;
    finds.reserve(finds_per_thread);

    auto tick = store.tick();  // What this thread asks for from here on leaves together.
    for (int n = first; n < first + finds_per_thread; ++n) {
        finds.push_back(numbers.find_first(n));
    }
    tick.end();

    std::int64_t sum = 0;
    for (const auto& find : finds) {
        sum += find.get().value()["square"].integer();
    }
    return sum;
}

}  // namespace

int main() try {
    sheaf::Config config;
    // While one batch is out, the other threads' finds gather for the next.
    config.batching.emplace().max_in_flight = 1;
    const auto fetch_squares = [](sheaf::plugin::Call& call) {
        std::this_thread::sleep_for(5ms);  // A round trip, as long for many keys as for one.
        for (const auto op : call) {
            const auto n = std::stoll(std::string(op.key()));
            op.set_result(R"({"id":)" + std::to_string(n) + R"(,"square":)" +
                          std::to_string(n * n) + "}");
        }
    };
    config.on(sheaf::Hook::batch_fetch, fetch_squares, {.blocking = true});
    const auto store = sheaf::Store::open(config);

    std::vector<std::future<std::int64_t>> threads;
    threads.reserve(thread_count);
    for (int i = 0; i < thread_count; ++i) {
        threads.push_back(std::async(std::launch::async, [&store, i] {
            return sum_squares(store, 1 + i * finds_per_thread);
        }));
    }
    std::int64_t sum = 0;
    for (auto& thread : threads) {
        sum += thread.get();
    }

    const auto stats = store.stats();
    std::cout << "sum: " << sum << "\noperations: " << stats.operations
              << "\nbackend calls: " << stats.backend_calls << '\n';
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
