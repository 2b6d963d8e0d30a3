#include "structures/vectors/vector_index.hpp"

#include "structures/vectors/kernels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace sheaf::sqlite {
namespace {

using Quantization = VectorIndex::Quantization;

constexpr std::size_t max_code = 127;
constexpr std::size_t rows_per_block = 256;
// Covers the rounding of doubles in both the bound and the score: a sum of n terms is off by at
// most n * 2^-53 of their magnitudes, and SQLite holds no vector of 2^29 components.
constexpr double rounding = 1e-6;

/// Rounds `vector` to integers of at most `max` in magnitude.
template <class Code>
Quantization encode(std::span<const float> vector, std::size_t max, Code* codes) {
    float largest = 0;
    for (const float x : vector) {
        largest = std::max(largest, std::abs(x));
    }
    const double scale = max == 0 ? 0 : largest / static_cast<double>(max);
    const double inverse = scale == 0 ? 0 : 1 / scale;
    double squared_error = 0;
    for (const double x : vector) {
        *codes = static_cast<Code>(x * inverse + std::copysign(0.5, x));
        const double error = x - scale * *codes++;
        squared_error += error * error;
    }
    const double squared_length = dot_product(vector.data(), vector.data(), vector.size());
    return {scale, std::sqrt(squared_error), std::sqrt(squared_length)};
}

/// No less than the rank score of x for the query q, given the dot product of their codes.
///
/// With q = q' + f and x = x' + e, where q' and x' are the scaled codes,
/// q.x = q'.x' + f.x' + q.e. By Cauchy-Schwarz, f.x' <= |f|(|x| + |e|) and q.e <= |q||e|.
double rank_score_bound(Metric metric, const Quantization& q, const Quantization& x,
                        std::int32_t code_product) {
    const double lengths = q.length * x.length;
    const double dot = q.scale * x.scale * code_product + q.error * (x.length + x.error) +
                       q.length * x.error + rounding * lengths;
    switch (metric) {
        case Metric::cosine: return lengths == 0 ? 0 : dot / lengths;
        case Metric::l2:
            return 2 * dot - (1 - rounding) * (q.length * q.length + x.length * x.length);
        case Metric::dot: break;
    }
    return dot;
}

bool is_better(const Match& a, const Match& b) {
    return a.score != b.score ? a.score > b.score : a.id < b.id;
}

}  // namespace

void VectorIndex::put(std::int64_t id, std::span<const float> vector) {
    if (vector.size() != dimension_) {
        *this = {};
        dimension_ = vector.size();
    }
    const auto [entry, is_new] = slots_.try_emplace(id, ids_.size());
    if (is_new) {
        ids_.push_back(id);
        quantizations_.emplace_back();
        codes_.resize(codes_.size() + dimension_);
        floats_.resize(floats_.size() + dimension_);
    }
    const auto slot = entry->second;
    std::ranges::copy(vector, floats_.data() + slot * dimension_);
    quantizations_[slot] = encode(vector, max_code, codes_.data() + slot * dimension_);
}

void VectorIndex::erase(std::int64_t id) {
    const auto entry = slots_.find(id);
    if (entry == slots_.end()) {
        return;
    }
    const auto slot = entry->second;
    const auto last = ids_.size() - 1;
    if (slot != last) {
        slots_.at(ids_[last]) = slot;
        ids_[slot] = ids_[last];
        quantizations_[slot] = quantizations_[last];
        std::copy_n(&codes_[last * dimension_], dimension_, &codes_[slot * dimension_]);
        std::copy_n(&floats_[last * dimension_], dimension_, &floats_[slot * dimension_]);
    }
    slots_.erase(entry);
    ids_.pop_back();
    quantizations_.pop_back();
    codes_.resize(last * dimension_);
    floats_.resize(last * dimension_);
}

std::vector<std::int64_t> VectorIndex::ids() const {
    return ids_;
}

/// The score, except that for `l2` it is the negated square, so that higher is always better.
double VectorIndex::rank_score(std::span<const float> query, double query_length, Metric metric,
                               std::size_t slot) const {
    const float* vector = &floats_[slot * dimension_];
    if (metric == Metric::l2) {
        return -squared_distance(query.data(), vector, dimension_);
    }
    const double dot = dot_product(query.data(), vector, dimension_);
    if (metric == Metric::dot) {
        return dot;
    }
    const double lengths = query_length * quantizations_[slot].length;
    return lengths == 0 ? 0 : std::clamp(dot / lengths, -1.0, 1.0);
}

std::vector<Match> VectorIndex::search(std::span<const float> query, Metric metric,
                                       std::size_t limit) const {
    if (limit == 0 || ids_.empty() || query.size() != dimension_) {
        return {};
    }
    // The query gets as many bits as the 32-bit sums leave room for.
    const auto max_query_code =
        std::min<std::size_t>(std::numeric_limits<std::int16_t>::max(),
                              std::numeric_limits<std::int32_t>::max() / max_code / dimension_);
    std::vector<std::int16_t> query_codes(dimension_);
    const auto quantization = encode(query, max_query_code, query_codes.data());

    // A heap with the worst on top.
    std::vector<Match> best;
    double threshold = -std::numeric_limits<double>::infinity();
    std::array<std::int32_t, rows_per_block> products{};
    for (std::size_t first = 0; first < ids_.size(); first += rows_per_block) {
        const auto count = std::min(rows_per_block, ids_.size() - first);
        dot_products(query_codes, &codes_[first * dimension_], {products.data(), count});
        for (auto slot = first; slot < first + count; ++slot) {
            if (rank_score_bound(metric, quantization, quantizations_[slot],
                                 products[slot - first]) < threshold) {
                continue;
            }
            best.push_back({ids_[slot], rank_score(query, quantization.length, metric, slot)});
            std::ranges::push_heap(best, is_better);
            if (best.size() > limit) {
                std::ranges::pop_heap(best, is_better);
                best.pop_back();
                threshold = best.front().score;
            }
        }
    }
    std::ranges::sort_heap(best, is_better);
    if (metric == Metric::l2) {
        for (auto& match : best) {
            match.score = std::sqrt(-match.score);
        }
    }
    return best;
}

}  // namespace sheaf::sqlite
