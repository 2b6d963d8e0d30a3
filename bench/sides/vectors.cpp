// The exact top 10 by inner product, one query at a time. peers/python/vectors.py does the same.
#include "records.hpp"
#include "side.hpp"

#include <sheaf/structures.hpp>

#include <algorithm>
#include <array>

namespace sheaf::bench {
namespace {

constexpr std::size_t dimensions = 384;
constexpr std::size_t vectors_per_batch = 20'000;
constexpr std::size_t queries = 21;

/// Evenly spread over [-0.5, 0.5), by a hash that NumPy computes as well.
std::array<float, dimensions> vector_of(std::size_t number) {
    std::array<float, dimensions> vector{};
    auto position = static_cast<std::uint32_t>(number * dimensions);
    for (auto& element : vector) {
        auto bits = position++ * 0x9E37'79B1U;
        bits = (bits ^ bits >> 15U) * 0x85EB'CA6BU;
        bits = (bits ^ bits >> 13U) * 0xC2B2'AE35U;
        element = static_cast<float>(bits >> 16U) / 65'536 - 0.5F;
    }
    return vector;
}

Report nearest_vectors(const Trial& trial) {
    const auto store = open_sqlite(trial, CollectionKind::documents);
    const auto documents = store.documents("items");
    for (std::size_t first = 0; first < trial.size; first += vectors_per_batch) {
        auto batch = documents.batched();
        for (auto at = first; at < std::min(first + vectors_per_batch, trial.size); ++at) {
            batch.index(R"({"id":)" + std::to_string(at) + "}", vector_of(at));
        }
        batch.commit().get();
    }
    // The first search reads the vectors into memory.
    documents.search_vector(vector_of(0), {.metric = Metric::dot}).get();

    Report report{.operations = 1};
    for (std::size_t number = 0; number < queries; ++number) {
        const auto query = vector_of(trial.size + number);
        report.seconds.push_back(seconds_of([&] {
            for (const auto& hit : documents.search_vector(query, {.metric = Metric::dot}).get()) {
                report.check += std::stoul(hit.key);
            }
        }));
    }
    return report;
}

const AddSides vector_sides(Sides{{"vectors", nearest_vectors}});

}  // namespace
}  // namespace sheaf::bench
