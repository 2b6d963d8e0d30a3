// Time and memory of one bulk on the SQLite plugin: bulk_scale ENTRIES NEW_DATABASE [WORK]
//
// WORK is "keyed" (the default), inserts of 200-byte items; "numbered", the same with keys from a
// sequence; or "mixed", an insert and then an update of it. Peak memory is the process's, so each
// size needs a run of its own.
#include <sheaf/bulk.hpp>

#include <sys/resource.h>

#include <chrono>
#include <cstdio>
#include <stdexcept>
#include <string>

namespace {

using Clock = std::chrono::steady_clock;

double seconds(Clock::duration time) {
    return std::chrono::duration<double>(time).count();
}

double peak_megabytes() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

void add_entries(sheaf::Bulk& bulk, const sheaf::Collection& rows, int entries,
                 const std::string& work) {
    constexpr int first_key = 100'000'000;
    const auto rest = R"(","n":1,"text":")" + std::string(165, 'x') + R"("})";
    auto item = (work == "numbered" ? R"({"no":"123456789)" : R"({"id":"123456789)") + rest;
    std::string key;
    for (int i = 0; i < entries; ++i) {
        if (work == "mixed" && i % 2 == 1) {
            bulk.add(rows.write(key).set("contact.phone", "555").inc("n", 1).as_update());
        } else {
            key = std::to_string(first_key + i);
            bulk.add(rows.write().insert(item.replace(7, key.size(), key)));
        }
    }
}

}  // namespace

int main(int argc, char** argv) try {
    const std::string work = argc == 4 ? argv[3] : "keyed";
    if (argc < 3 || argc > 4 || (work != "keyed" && work != "numbered" && work != "mixed")) {
        throw std::invalid_argument(
            "usage: bulk_scale ENTRIES NEW_DATABASE [keyed|numbered|mixed]");
    }
    const int entries = std::stoi(argv[1]);
    sheaf::Config config;
    config.collections["rows"].sequence = "{:09}";
    config.plugins.push_back({.name = "db",
                              .library = "sqlite",
                              .options = R"({"path":)" + sheaf::quote(argv[2]) + "}"});
    const auto store = sheaf::Store::open(config);

    const auto start = Clock::now();
    auto bulk = store.bulk();
    add_entries(bulk, store.collection("rows"), entries, work);
    const auto added = Clock::now();
    const auto result = bulk.execute({.timeout = std::chrono::minutes(10)}).get();
    const auto end = Clock::now();
    if (!result.ok) {
        throw sheaf::Error(result.errors.front().error);
    }

    std::printf("%s: %zu entries in %.3f s (add %.3f, execute %.3f), peak %.0f MB\n", work.c_str(),
                result.operations.inserted + result.operations.updated, seconds(end - start),
                seconds(added - start), seconds(end - added), peak_megabytes());
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "bulk_scale: %s\n", error.what());
    return 1;
}
