// Exact nearest neighbours among vectors in memory.
#pragma once

#include "structures/match.hpp"

#include <cstddef>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

namespace sheaf::sqlite {

enum class Metric : std::uint8_t { cosine, dot, l2 };

/// A scan is bound by the speed of memory, so it reads a copy of each vector that has one byte per
/// component. That gives a bound on the vector's score, and only a vector whose bound could reach
/// the results so far is read in full. Nothing is missed, and every score is exact.
class VectorIndex {
public:
    /// Adds or replaces a finite vector. One of another size than the rest replaces them all.
    /// If it throws, the index must be discarded.
    void put(std::int64_t id, std::span<const float> vector);
    void erase(std::int64_t id);
    [[nodiscard]] std::vector<std::int64_t> ids() const;

    /// Best first, and the lower id first among equals. Under `cosine` a zero vector scores 0.
    /// A query of another size than the vectors matches nothing.
    [[nodiscard]] std::vector<Match> search(std::span<const float> query, Metric metric,
                                            std::size_t limit) const;

    /// How a vector x relates to its integer codes c.
    struct Quantization {
        /// x is about `scale` times c.
        double scale = 0;
        /// The lengths of x - scale * c, and of x.
        double error = 0;
        double length = 0;
    };

private:
    [[nodiscard]] double rank_score(std::span<const float> query, double query_length,
                                    Metric metric, std::size_t slot) const;

    std::size_t dimension_ = 0;
    std::unordered_map<std::int64_t, std::size_t> slots_;
    // By slot.
    std::vector<std::int64_t> ids_;
    std::vector<Quantization> quantizations_;
    std::vector<std::int8_t> codes_;
    std::vector<float> floats_;
};

}  // namespace sheaf::sqlite
