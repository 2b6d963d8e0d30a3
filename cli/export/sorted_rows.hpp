// Sorts any number of rows by key, in bounded memory.
#pragma once

#include "export/run_file.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

/// A number as a key that sorts by its value.
class NumberKey {
public:
    explicit NumberKey(std::uint64_t number) noexcept;
    [[nodiscard]] std::string_view text() const noexcept { return {bytes_.data(), bytes_.size()}; }
    /// The number at the start of `text`. Missing bytes count as 0.
    static std::uint64_t read(std::string_view text) noexcept;

    static constexpr std::size_t size = 8;

private:
    std::array<char, size> bytes_{};
};

/// Rows gather in memory. Each time they pass the budget they go to a sorted run in a temporary
/// file, and runs are merged. Members throw FatalError.
class SortedRows {
public:
    using Take = std::function<void(std::string_view key, std::string_view row)>;

    explicit SortedRows(std::size_t memory_budget) noexcept : memory_budget_(memory_budget) {}

    void add(std::string_view key, std::string_view row);
    [[nodiscard]] std::uint64_t size() const noexcept { return size_; }

    /// Gives the rows by the bytes of their keys, and those of one key in the order added. It may
    /// be called more than once, but no `add` may follow.
    void for_each(const Take& take);
    /// False if the order in which the keys came shows that none came twice.
    [[nodiscard]] bool may_repeat_keys() const noexcept {
        return !rises_by_bytes_ && !rises_as_numbers_;
    }
    /// The first key that came twice. No `add` may follow.
    std::optional<std::string> find_repeated_key();

private:
    /// A key and its row, side by side in `texts_`.
    struct Entry {
        /// The start of the key, which decides most comparisons.
        std::uint64_t prefix;
        std::size_t offset;
        std::size_t key_size;
        std::size_t row_size;
    };
    struct Run {
        /// Keys and rows by turns.
        RunFile texts;
        /// How many merges its rows have been through.
        unsigned level = 0;
    };

    static void merge(std::span<Run> runs, const Take& take);
    [[nodiscard]] std::string_view key_of(const Entry& entry) const noexcept;
    [[nodiscard]] std::string_view row_of(const Entry& entry) const noexcept;
    void sort_entries();
    void write_run();

    std::size_t memory_budget_;
    std::string texts_;
    std::vector<Entry> entries_;
    /// Oldest first. Their levels never rise from first to last.
    std::vector<Run> runs_;
    /// The greatest key of the last run, while that can be continued.
    std::optional<std::string> run_end_;
    std::uint64_t size_ = 0;

    std::string last_key_;
    bool rises_by_bytes_ = true;
    bool rises_as_numbers_ = true;
};

}  // namespace sheaf::cli
