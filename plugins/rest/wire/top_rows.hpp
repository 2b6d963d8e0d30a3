// Decides when enough of a sorted list has been read to know a query's first rows.
#pragma once

#include "wire/rows.hpp"

#include <sheaf/sdk/key_order.hpp>
#include <sheaf/sdk/predicate.hpp>

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace sheaf::rest {

/// It checks every row against Sheaf's own order, and never has enough of a list that departs from
/// it. Reading such a list to its end still gives the exact answer.
class TopRows {
public:
    struct Goal {
        const plugin::Predicate* predicate = nullptr;
        std::string_view key_field{};
        /// What the server was asked to sort by first.
        plugin::Ordering ordering{};
        /// How many matching rows are needed.
        std::uint64_t count = 0;
        TextOrder text = TextOrder::none;
        /// Whether both the query and the server break ties by the key, and by nothing else.
        bool ties_by_key = false;
        /// If set, the field is the key as an integer, and only the keys in this range count.
        std::optional<plugin::IntegerKeyRange> range{};
    };

    explicit TopRows(Goal goal) : goal_(std::move(goal)) {}

    /// Takes in the next rows of the list.
    void add(std::span<const Row> rows);
    /// Whether no later row can be among the first.
    [[nodiscard]] bool has_enough() const noexcept;
    [[nodiscard]] bool is_in_order() const noexcept { return in_order_; }
    /// Whether `row`, the first of the list when sorted the other way, belongs at its far end. If
    /// not, the server ignores the order, or puts null last.
    [[nodiscard]] bool ends_with(const Row& row) const;

private:
    [[nodiscard]] plugin::FieldValue value_of(const Row& row) const;
    [[nodiscard]] bool precedes(const plugin::FieldValue& a, const plugin::FieldValue& b) const;
    void check_order(const Row& row, const plugin::FieldValue& value);

    Goal goal_;
    std::optional<plugin::FieldValue> first_;
    std::optional<plugin::FieldValue> latest_;
    std::string latest_key_;
    /// The value of the last row that is needed.
    std::optional<plugin::FieldValue> bound_;
    std::uint64_t matches_ = 0;
    bool past_bound_ = false;
    bool in_order_ = true;
    bool ties_in_order_ = true;
    // Text that looks like numbers may come from a numeric column, where 9 sorts before 10.
    bool has_text_ = false;
    bool has_words_ = false;
    bool keys_have_words_ = false;
};

}  // namespace sheaf::rest
