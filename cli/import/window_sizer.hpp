// How many rows an import sends at once.
#pragma once

#include <sheaf/config.hpp>

#include <algorithm>
#include <chrono>
#include <cstddef>

namespace sheaf::cli {

/// A local database is fastest with large windows, and a slow server would time out on them. So
/// they start small and grow while the backend keeps up.
class WindowSizer {
public:
    explicit WindowSizer(const Limits& limits)
        // Two windows are under way at once, and a row may be two operations. In a bulk each
        // of those also counts a few hundred bytes.
        : max_rows_(std::clamp<std::size_t>(std::min(limits.pending / 4, limits.bulk_bytes / 2048),
                                            1, 16'384)),
          max_bytes_(std::min(limits.bulk_bytes / 4, std::size_t{4} << 20U)),
          rows_(std::min<std::size_t>(max_rows_, 256)) {}

    [[nodiscard]] bool is_full(std::size_t rows, std::size_t bytes) const {
        return rows >= rows_ || bytes >= max_bytes_;
    }

    /// Runs `wait`, which waits for a window, and learns from how long that takes.
    template <class Wait>
    void measure(Wait wait) {
        const auto start = std::chrono::steady_clock::now();
        wait();
        const auto taken = std::chrono::steady_clock::now() - start;
        if (taken < std::chrono::milliseconds(500)) {
            rows_ = std::min(rows_ * 2, max_rows_);
        } else if (taken > std::chrono::seconds(3)) {
            rows_ = (rows_ + 1) / 2;
        }
    }

private:
    std::size_t max_rows_;
    std::size_t max_bytes_;
    std::size_t rows_;
};

}  // namespace sheaf::cli
