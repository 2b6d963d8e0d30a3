// Finds out which rows of a file refer to which, and an order that puts parents first.
#pragma once

#include "export/sorted_rows.hpp"
#include "formats/declared_columns.hpp"

#include <sheaf/json.hpp>

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

namespace sheaf::cli {

/// The member for a column, whose name may be in another letter case; missing if it is null.
Json::Member cell_of(Json row, std::string_view column);

/// Rows are numbered from 0. Their values are matched by sorting, in temporary files if need be,
/// so that a row takes up to 12 bytes of memory, and 4 more for each link. Members throw
/// FatalError.
class References {
public:
    using Index = std::uint32_t;
    static constexpr Index none = std::numeric_limits<Index>::max();

    References(const std::vector<Link>& links, const std::string& key_field);

    void add(Json row);
    /// Call once, after the last `add` and before the members below.
    void match_values();
    /// Whether a row refers to a later one.
    [[nodiscard]] bool points_forward() const;
    /// For each row, whether another refers to it.
    [[nodiscard]] std::vector<bool> parents() const;
    /// Call once, before `position`. References to the rows that are `stored` are forgotten.
    void order_rows(const std::vector<bool>& stored);

    /// The other row that this one refers to by that link, if the file has it.
    [[nodiscard]] Index parent(Index row, std::size_t link) const {
        return edges_[row * stride() + link];
    }
    /// The nearest earlier row with the same key.
    [[nodiscard]] Index same_key(Index row) const { return parent(row, links_.size()); }
    /// The file's order, except that a row is moved before the first that needs it. A row stands
    /// before its `parent` or its `same_key` only in a cycle, or if just the parent lacks a key.
    [[nodiscard]] Index position(Index row) const { return positions_[row]; }

private:
    using Columns = std::vector<std::string>;
    struct Source {
        Columns columns;
        /// A position in `targets_`.
        std::size_t target;
    };

    [[nodiscard]] std::size_t stride() const { return links_.size() + 1; }
    void add_values(Json row, const Columns& columns, std::size_t target, std::uint64_t link);

    /// What is referred to. The key is the first.
    std::vector<Columns> targets_;
    std::vector<Source> links_;
    std::vector<bool> has_key_;
    Index rows_ = 0;
    SortedRows values_{std::size_t{8} << 20U};
    std::vector<Index> edges_;
    std::vector<Index> positions_;
};

}  // namespace sheaf::cli
