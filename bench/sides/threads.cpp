// Threads that each wait for one durable write after another.
#include "by_hand.hpp"
#include "callers.hpp"

#include <mutex>

namespace sheaf::bench {
namespace {

/// Calls `write(thread, record)` for each record, and times each call.
template <class Write>
Report write_from_threads(const Trial& trial, const Write& write) {
    const auto records = records_of(trial.size);
    auto report = from_threads(many_threads, trial.size, [&](std::size_t thread, std::size_t at) {
        write(thread, records[at]);
    });
    report.check = stored_rows(trial, CollectionKind::records);
    return report;
}

Report threads_through_sheaf(const Trial& trial) {
    create_schema(trial, CollectionKind::records);
    const auto store = open_sqlite(trial);
    const auto items = store.collection("items");
    return write_from_threads(trial, [&](std::size_t /*thread*/, const Record& record) {
        items.create(record.item).get();
    });
}

Report threads_on_own_connections(const Trial& trial) {
    create_schema(trial, CollectionKind::records);
    std::vector<ByHand> connections;
    while (connections.size() < many_threads) {
        connections.emplace_back(trial, CollectionKind::records);
    }
    return write_from_threads(trial, [&](std::size_t thread, const Record& record) {
        connections[thread].insert(record);
    });
}

// This spares the threads the sleeps of SQLite's busy handler.
Report threads_on_one_connection(const Trial& trial) {
    create_schema(trial, CollectionKind::records);
    const ByHand connection(trial, CollectionKind::records);
    std::mutex mutex;
    return write_from_threads(trial, [&](std::size_t /*thread*/, const Record& record) {
        const std::scoped_lock lock(mutex);
        connection.insert(record);
    });
}

const AddSides thread_sides({{"threads", threads_through_sheaf},
                             {"threads-own-connections", threads_on_own_connections},
                             {"threads-one-connection", threads_on_one_connection}});

}  // namespace
}  // namespace sheaf::bench
