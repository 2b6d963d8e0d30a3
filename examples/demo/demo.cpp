// Stores the world's countries and their subdivisions, and looks up each subdivision's country.
// The same code runs with batching off and on.
//
// Usage: sheaf_demo CONFIG [FOLDER], where FOLDER holds the JSON files of the iso-codes package.
#include <sheaf/store.hpp>
#include <sheaf/when_all.hpp>

#include <fmt/format.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

struct World {
    std::vector<sheaf::Item> countries;
    std::vector<sheaf::Item> subdivisions;
};

struct Cost {
    std::uint64_t operations = 0;
    std::uint64_t calls = 0;
    double milliseconds = 0;
};

struct Round {
    Cost storing;
    Cost finding;
    /// The country of each subdivision.
    std::vector<sheaf::Item> found;
};

std::vector<sheaf::Item> read_standard(const std::filesystem::path& folder,
                                       const std::string& number) {
    const auto path = folder / ("iso_" + number + ".json");
    const std::ifstream file(path, std::ios::binary);
    std::ostringstream text;
    if (!file || !(text << file.rdbuf())) {
        throw std::runtime_error("cannot read " + path.string() + "; is iso-codes installed?");
    }
    const sheaf::Item whole(text.str());
    std::vector<sheaf::Item> items;
    for (const auto& entry : whole[number]) {
        items.emplace_back(entry.value.text());
    }
    if (items.empty()) {
        throw std::runtime_error(path.string() + " has no entries");
    }
    return items;
}

void store_world(const sheaf::Store& store, const World& world) {
    const auto countries = store.collection("countries");
    const auto subdivisions = store.collection("subdivisions");

    const auto tick = store.tick();
    std::vector<sheaf::Future<sheaf::Item>> writes;
    writes.reserve(world.countries.size() + world.subdivisions.size());
    for (const auto& country : world.countries) {
        writes.push_back(countries.create(country));
    }
    for (const auto& subdivision : world.subdivisions) {
        writes.push_back(subdivisions.create(subdivision));
    }
    sheaf::when_all(std::move(writes)).get();
}

std::vector<sheaf::Item> find_countries(const sheaf::Store& store, const World& world) {
    const auto countries = store.collection("countries");

    const auto tick = store.tick();
    std::vector<sheaf::Future<std::optional<sheaf::Item>>> finds;
    finds.reserve(world.subdivisions.size());
    for (const auto& subdivision : world.subdivisions) {
        // A code such as "NO-03" starts with its country's.
        finds.push_back(countries.find_first(subdivision["code"].string().substr(0, 2)));
    }
    std::vector<sheaf::Item> found;
    for (const auto& country : sheaf::when_all(std::move(finds)).get()) {
        if (!country) {
            throw std::runtime_error("no country was found for " +
                                     world.subdivisions[found.size()]["code"].string());
        }
        found.push_back(*country);
    }
    return found;
}

void empty(const sheaf::Collection& collection) {
    std::vector<sheaf::Key> keys;
    for (const auto& item : collection.find_many({}).get()) {
        keys.emplace_back(item[collection.key_field()]);
    }
    for (const auto& removal : collection.remove_many(keys).get()) {
        removal.value();
    }
}

template <class Work>
Cost measure(const sheaf::Store& store, Work work) {
    const auto before = store.stats();
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
    const auto after = store.stats();
    return {after.operations - before.operations, after.backend_calls - before.backend_calls,
            time.count()};
}

Round play(const sheaf::Config& config, const World& world) {
    const auto store = sheaf::Store::open(config);
    empty(store.collection("countries"));
    empty(store.collection("subdivisions"));

    Round round;
    round.storing = measure(store, [&] { store_world(store, world); });
    round.finding = measure(store, [&] { round.found = find_countries(store, world); });
    return round;
}

void print(std::string_view work, std::string_view batching, const Cost& cost) {
    fmt::print("{:<10}{:<10}{:>10}{:>15}{:>9.1f} ms\n", work, batching, cost.operations, cost.calls,
               cost.milliseconds);
}

void run(const std::filesystem::path& config_file, const std::filesystem::path& folder) {
    const World world{read_standard(folder, "3166-1"), read_standard(folder, "3166-2")};
    const auto batched = sheaf::Config::load(config_file);
    auto unbatched = batched;
    unbatched.batching.reset();

    fmt::print("Storing {} countries and {} subdivisions in SQLite,\n", world.countries.size(),
               world.subdivisions.size());
    fmt::print("then looking up each subdivision's country.\n\n");
    const auto off = play(unbatched, world);
    const auto on = play(batched, world);

    fmt::print("work      batching  operations  backend calls        time\n");
    print("store", "off", off.storing);
    print("store", "on", on.storing);
    print("look up", "off", off.finding);
    print("look up", "on", on.finding);

    if (off.found != on.found) {
        throw std::runtime_error("batching changed the answers");
    }
    fmt::print("\nAll {} answers are the same both ways. The first: {} is in {}.\n",
               on.found.size(), world.subdivisions.front()["name"].string(),
               on.found.front()["name"].string());
}

}  // namespace

int main(int count, char** arguments) {
    if (count < 2 || count > 3) {
        fmt::print(stderr, "Usage: sheaf_demo CONFIG [FOLDER]\n");
        return 2;
    }
    try {
        run(arguments[1], count == 3 ? arguments[2] : "/usr/share/iso-codes/json");
        return 0;
    } catch (const std::exception& error) {
        fmt::print(stderr, "sheaf_demo: {}\n", error.what());
        return 1;
    }
}
