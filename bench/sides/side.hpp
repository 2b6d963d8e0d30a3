// One side of a row: a function that does the work, times it, and says what came of it.
#pragma once

#include "records.hpp"

#include <sheaf/store.hpp>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::bench {

struct Trial {
    std::size_t size = 0;
    /// Empty, and on a real disk.
    std::filesystem::path folder;

    [[nodiscard]] std::filesystem::path database() const { return folder / "bench.db"; }
};

/// measure.py describes the members.
struct Report {
    std::size_t operations = 0;
    std::vector<double> seconds{};
    std::uint64_t check = 0;
    std::vector<double> latencies{};
    std::optional<int> requests{};
    std::optional<std::uint64_t> calls{};
    std::optional<std::int64_t> examined{};
    std::vector<double> peer_seconds{};
};

using Sides = std::map<std::string_view, Report (*)(const Trial&)>;

/// All sides that were built, by name.
Sides& sides();

/// Adds a file's sides before `main` runs.
struct AddSides {
    explicit AddSides(Sides own) { sides().merge(own); }
};

template <class Work>
double seconds_of(Work&& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// `batching` is true, or the YAML in the variable SHEAF_BENCH_BATCHING. Everything else is as it
/// comes. `options` is JSON.
Config config_of(const std::string& library, const std::string& options);
/// The SQLite plugin on the trial's file, with one collection "items" of that kind.
Store open_sqlite(const Trial& trial, CollectionKind kind = CollectionKind::records);

/// Queues a create in "items" for each record, and waits for every result.
void create_in_one_tick(const Store& store, const std::vector<Record>& records);

}  // namespace sheaf::bench
