// Sorts any number of rows by key, in bounded memory.
#pragma once

#include "io/temporary_file.hpp"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

/// Rows gather in memory. Each time they pass the budget they go to a sorted run in a temporary
/// file, and runs are merged. Members throw `conflict` for a repeated key, or a FatalError.
class SortedRows {
public:
    explicit SortedRows(std::size_t memory_budget) noexcept : memory_budget_(memory_budget) {}

    void add(std::string key, std::string row);
    /// Call once, after the last `add`. If it returns, no key is repeated.
    void finish();

    [[nodiscard]] std::uint64_t size() const noexcept { return size_; }
    /// Gives the rows by the bytes of their keys. It may be called more than once.
    void for_each(const std::function<void(std::string_view row)>& take);

private:
    struct Run {
        void append(std::string_view key, std::string_view row);

        TemporaryFile file;
        std::uint64_t rows = 0;
        /// How many merges its rows have been through.
        unsigned level = 0;
    };
    using TakeEntry = std::function<void(std::string_view key, std::string_view row)>;

    static void merge(std::span<Run> runs, const TakeEntry& take);
    void write_run();

    std::size_t memory_budget_;
    std::size_t memory_used_ = 0;
    std::map<std::string, std::string> in_memory_;
    /// Their levels never rise from first to last.
    std::vector<Run> runs_;
    std::uint64_t size_ = 0;
};

}  // namespace sheaf::cli
