// Finds on a trivial backend, so that the time is the batcher's.
#include "records.hpp"
#include "side.hpp"

#include <algorithm>

namespace sheaf::bench {
namespace {

constexpr std::size_t finds_per_sample = 500'000;
constexpr int find_samples = 3;

/// The item's size, and the last digit of its key.
std::uint64_t read_found(const std::optional<Item>& item) {
    const auto text = item.value().text();
    return text.size() + static_cast<unsigned char>(text[15]);
}

std::vector<std::string> keys_of(std::size_t count) {
    std::vector<std::string> keys;
    keys.reserve(count);
    for (std::size_t number = 0; number < count; ++number) {
        keys.push_back(key_of(number));
    }
    return keys;
}

/// The first run only warms up, as it does for the peers that compile as they go.
template <class Work>
void sample_finds(Report& report, const Work& work) {
    work();
    for (int sample = 0; sample < find_samples; ++sample) {
        report.seconds.push_back(seconds_of(work));
    }
}

Report finds_in_ticks(const Trial& trial) {
    const auto store = Store::open(config_of(SHEAF_TRIVIAL_PLUGIN, "{}"));
    const auto items = store.collection("items");
    const auto keys = keys_of(trial.size);
    const auto ticks = std::max<std::size_t>(1, finds_per_sample / trial.size);

    Report report{.operations = ticks * trial.size};
    std::vector<Future<std::optional<Item>>> finds;
    sample_finds(report, [&] {
        for (std::size_t round = 0; round < ticks; ++round) {
            auto tick = store.tick();
            for (const auto& key : keys) {
                finds.push_back(items.find_first(key));
            }
            tick.end();
            for (auto& find : finds) {
                report.check += read_found(std::move(find).get());
            }
            finds.clear();
        }
    });
    return report;
}

template <bool batching>
Report single_finds(const Trial& trial) {
    auto config = config_of(SHEAF_TRIVIAL_PLUGIN, "{}");
    if (!batching) {
        config.batching.reset();
    }
    const auto store = Store::open(std::move(config));
    const auto items = store.collection("items");
    const auto keys = keys_of(trial.size);

    Report report{.operations = trial.size};
    sample_finds(report, [&] {
        for (const auto& key : keys) {
            report.check += read_found(items.find_first(key).get());
        }
    });
    return report;
}

const AddSides find_sides({{"finds", finds_in_ticks},
                           {"single", single_finds<true>},
                           {"single-unbatched", single_finds<false>}});

}  // namespace
}  // namespace sheaf::bench
