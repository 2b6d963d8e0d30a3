// Threads that each wait for one durable write after another.
#include "by_hand.hpp"

#include <future>
#include <latch>
#include <mutex>

namespace sheaf::bench {
namespace {

constexpr std::size_t thread_count = 64;

/// Calls `write(thread, record)` for each record, and times each call.
template <class Write>
Report from_threads(const Trial& trial, const Write& write) {
    const auto records = records_of(trial.size);
    Report report{.operations = trial.size, .latencies = std::vector<double>(trial.size)};
    std::latch ready(thread_count);
    std::latch go(1);
    std::vector<std::future<void>> threads;
    threads.reserve(thread_count);
    for (std::size_t thread = 0; thread < thread_count; ++thread) {
        threads.push_back(std::async(std::launch::async, [&, thread] {
            ready.count_down();
            go.wait();
            for (auto at = thread; at < records.size(); at += thread_count) {
                report.latencies[at] = seconds_of([&] { write(thread, records[at]); });
            }
        }));
    }
    ready.wait();
    report.seconds.push_back(seconds_of([&] {
        go.count_down();
        for (auto& thread : threads) {
            thread.get();
        }
    }));
    report.check = stored_rows(trial, CollectionKind::records);
    return report;
}

Report threads_through_sheaf(const Trial& trial) {
    create_schema(trial, CollectionKind::records);
    const auto store = open_sqlite(trial);
    const auto items = store.collection("items");
    return from_threads(trial, [&](std::size_t /*thread*/, const Record& record) {
        items.create(record.item).get();
    });
}

Report threads_on_own_connections(const Trial& trial) {
    create_schema(trial, CollectionKind::records);
    std::vector<ByHand> connections;
    while (connections.size() < thread_count) {
        connections.emplace_back(trial, CollectionKind::records);
    }
    return from_threads(trial, [&](std::size_t thread, const Record& record) {
        connections[thread].insert(record);
    });
}

// This spares the threads the sleeps of SQLite's busy handler.
Report threads_on_one_connection(const Trial& trial) {
    create_schema(trial, CollectionKind::records);
    const ByHand connection(trial, CollectionKind::records);
    std::mutex mutex;
    return from_threads(trial, [&](std::size_t /*thread*/, const Record& record) {
        const std::scoped_lock lock(mutex);
        connection.insert(record);
    });
}

const AddSides thread_sides({{"threads", threads_through_sheaf},
                             {"threads-own-connections", threads_on_own_connections},
                             {"threads-one-connection", threads_on_one_connection}});

}  // namespace
}  // namespace sheaf::bench
