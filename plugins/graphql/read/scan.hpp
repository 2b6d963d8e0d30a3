// The rows of a list so far, each once.
#pragma once

#include "read/pager.hpp"

#include <cstddef>
#include <limits>
#include <span>
#include <string>
#include <unordered_set>
#include <vector>

namespace sheaf::graphql {

class Scan {
public:
    static constexpr auto whole_page = std::numeric_limits<std::size_t>::max();

    Scan(Pager pager, std::size_t max_rows) : pager_(std::move(pager)), max_rows_(max_rows) {}

    [[nodiscard]] bool is_done() const noexcept { return pager_.is_done(); }
    /// Reads a page, and gives its new rows, which are valid until the next call. Throws as
    /// Pager::next does, and `too_large` above `max_rows`.
    Task<std::span<const Row>> advance(std::size_t wanted = whole_page);
    /// Whether a row has come twice.
    [[nodiscard]] bool has_repeats() const noexcept { return has_repeats_; }
    [[nodiscard]] std::vector<Row> take_rows() noexcept { return std::move(rows_); }

private:
    Pager pager_;
    std::size_t max_rows_;
    std::vector<Row> rows_;
    std::unordered_set<std::string> keys_;
    bool has_repeats_ = false;
    int idle_pages_ = 0;
};

/// How many rows to ask for first, where `count` are needed and a few more show that they are all.
std::size_t first_page_size(std::size_t count) noexcept;

/// At least the rows that the query needs, in the list's own order. `shares` is for how many
/// operations they are read, each of which may have `limits.max_rows`.
Task<std::vector<Row>> read_rows(OperationContext context, const plugin::Query& query,
                                 std::size_t shares = 1);

}  // namespace sheaf::graphql
