// Vector search against a plain scan in double precision.
#include "stored.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>

namespace sheaf::test::structures {
namespace {

struct Scored {
    /// Higher is better.
    double merit;
    /// What rounding is relative to.
    double scale;
};

Scored plain_score(Metric metric, const Vector& a, const Vector& b) {
    double dot = 0;
    double aa = 0;
    double bb = 0;
    double distance = 0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        const double x = a[i];
        const double y = b[i];
        dot += x * y;
        aa += x * x;
        bb += y * y;
        distance += (x - y) * (x - y);
    }
    const double lengths = std::sqrt(aa) * std::sqrt(bb);
    switch (metric) {
        case Metric::cosine: return {lengths == 0 ? 0 : dot / lengths, 1};
        case Metric::dot: return {dot, lengths};
        default: return {-std::sqrt(distance), std::sqrt(distance)};
    }
}

void check_search(const Documents& documents, const std::vector<Vector>& vectors,
                  const Vector& query, Metric metric, std::size_t limit) {
    std::vector<Scored> all;
    for (const auto& vector : vectors) {
        all.push_back(plain_score(metric, query, vector));
    }
    auto ranked = all;
    std::ranges::sort(ranked, std::greater{}, &Scored::merit);
    const auto hits = documents.search_vector(query, {limit, metric}).get();
    REQUIRE(hits.size() == std::min(limit, vectors.size()));
    for (std::size_t rank = 0; rank < hits.size(); ++rank) {
        const auto own = all.at(std::stoul(hits[rank].key));
        const double merit = metric == Metric::l2 ? -hits[rank].score : hits[rank].score;
        const double slack = 1e-12 * std::max(own.scale, ranked[rank].scale);
        REQUIRE(std::abs(merit - own.merit) <= slack);
        REQUIRE(std::abs(merit - ranked[rank].merit) <= slack);
    }
}

TEST_CASE("vector search equals a plain scan in double precision") {
    std::mt19937 random(9);
    std::normal_distribution<float> normal;
    std::uniform_int_distribution<int> exponent(-140, 120);
    int scale = 0;
    // Each is hard on a first pass over rounded vectors in its own way.
    const std::vector<std::pair<std::string, std::function<float(std::size_t)>>> shapes{
        {"normal", [&](std::size_t) { return normal(random); }},
        {"nearly equal", [&](std::size_t) { return 1 + normal(random) * 1e-5F; }},
        {"one large component", [&](std::size_t i) { return i == 0 ? 1e4F : normal(random); }},
        {"few values, and zeros", [&](std::size_t) { return static_cast<float>(random() % 2); }},
        {"of any magnitude",
         [&](std::size_t i) {
             scale = i == 0 ? exponent(random) : scale;
             return std::ldexp(normal(random), scale);
         }},
    };
    for (const auto& [name, component] : shapes) {
        // Around the widths of vector registers, and past where 16-bit sums would overflow.
        for (const std::size_t size : {1U, 3U, 17U, 64U, 101U, 1100U}) {
            INFO(name, ", ", size, " components");
            const auto next_vector = [&, &next = component] {
                Vector vector(size);
                for (std::size_t i = 0; i < size; ++i) {
                    vector[i] = next(i);
                }
                return vector;
            };
            const Structures all;
            std::vector<Vector> vectors(size > 1000 ? 60 : 300);
            auto batch = all.documents.batched();
            for (auto& vector : vectors) {
                vector = next_vector();
                batch.index(document(std::to_string(batch.size()), ""), vector);
            }
            batch.commit().get();
            for (const auto metric : {Metric::cosine, Metric::dot, Metric::l2}) {
                check_search(all.documents, vectors, next_vector(), metric, 10);
                check_search(all.documents, vectors, vectors[7], metric, 1);
                check_search(all.documents, vectors, next_vector(), metric, 1000);
            }
        }
    }
}

}  // namespace
}  // namespace sheaf::test::structures
