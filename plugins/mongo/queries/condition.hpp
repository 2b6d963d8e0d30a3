// One condition of a query, with its JSON operands as the BSON values that they can stand for.
#pragma once

#include "codec/times.hpp"
#include "queries/field.hpp"

#include <sheaf/sdk/query.hpp>

#include <span>
#include <vector>

namespace sheaf::mongo {

class Condition {
public:
    using Compare = plugin::Condition::Compare;

    /// An operand, for the stored values of one type.
    struct Form {
        [[nodiscard]] Value value() const noexcept { return holder[""]; }
        [[nodiscard]] bool is_for(const Field::Found& found) const;

        /// Which of the condition's operands it stands for.
        std::size_t operand = 0;
        /// It differs from the condition's where the operand lies between two values of the type.
        Compare compare = Compare::eq;
        Comparand comparand;
        /// 0.1 means another value among decimals than among doubles.
        bool for_decimals = false;
        /// Has the value for the server, unless BSON cannot hold it.
        Bson holder;
    };

    /// It borrows the layout. Only `in` may have several operands.
    Condition(const Layout& layout, const std::string& field, Compare compare,
              std::span<const Json> operands);

    [[nodiscard]] bool holds(const Value& document) const;
    /// For eq, ne and in: the operands that the document's field equals.
    [[nodiscard]] std::vector<std::size_t> equal_operands(const Value& document) const;

    [[nodiscard]] const Field& field() const noexcept { return field_; }
    [[nodiscard]] Compare compare() const noexcept { return compare_; }
    [[nodiscard]] bool is_range() const noexcept {
        return compare_ != Compare::eq && compare_ != Compare::ne && compare_ != Compare::in;
    }
    /// By rising comparand. Where the key is compared by its text, they are all strings.
    [[nodiscard]] const std::vector<Form>& forms() const noexcept { return forms_; }

private:
    /// Where an operand lies beside the nearest value of a type.
    enum class Side : std::uint8_t { before, at, after };

    void add_operand(std::size_t index, Json operand);
    void add_number(std::size_t index, std::string_view number);
    void add_string(std::size_t index, const std::string& text);
    void add_time(std::size_t index, const Moment& moment);
    void add(std::size_t index, const Value& value, Side side = Side::at);

    Field field_;
    Compare compare_;
    std::vector<Form> forms_;
};

}  // namespace sheaf::mongo
