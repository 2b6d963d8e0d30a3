// Tests items against a query, exactly as the host does.
#pragma once

#include <sheaf/sdk/field_value.hpp>
#include <sheaf/sdk/query.hpp>

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::plugin {

/// A query's `where` and `after`. It owns what it needs, so it may outlive the query.
class Predicate {
public:
    Predicate(const Query& query, std::string_view key_field)
        : key_field_(key_field), after_(query.after.key_text()) {
        tests_.reserve(query.where.size());
        for (const auto& condition : query.where) {
            tests_.emplace_back(condition, key_field);
        }
    }

    /// Whether the query selects `item`, before its order, offset and limit apply.
    [[nodiscard]] bool matches(Json item) const {
        const auto holds = [&](const Test& test) { return test.holds(item, key_field_); };
        return std::all_of(tests_.begin(), tests_.end(), holds) &&
               (!after_ || item[key_field_].key_text() > after_);
    }

private:
    /// One condition, with its values decoded.
    class Test {
    public:
        Test(const Condition& condition, std::string_view key_field)
            : field_(condition.field),
              compare_(condition.compare),
              by_key_(condition.compares_key_text(key_field)) {
            for (const auto value : condition.values()) {
                values_.emplace_back(value, by_key_);
            }
            std::sort(values_.begin(), values_.end());
        }

        [[nodiscard]] bool holds(Json item, std::string_view key_field) const {
            const FieldValue value(field_of(item, field_, key_field), by_key_);
            const auto listed = [&] {
                return std::binary_search(values_.begin(), values_.end(), value);
            };
            const auto comparable = [&] { return value.type() == values_.front().type(); };
            switch (compare_) {
                case Condition::Compare::eq:
                case Condition::Compare::in: return listed();
                case Condition::Compare::ne: return !listed();
                case Condition::Compare::lt: return comparable() && value < values_.front();
                case Condition::Compare::lte: return comparable() && value <= values_.front();
                case Condition::Compare::gt: return comparable() && value > values_.front();
                case Condition::Compare::gte: return comparable() && value >= values_.front();
            }
            return false;
        }

    private:
        std::string field_;
        Condition::Compare compare_;
        bool by_key_;
        /// Sorted.
        std::vector<FieldValue> values_;
    };

    std::string key_field_;
    std::optional<std::string> after_;
    std::vector<Test> tests_;
};

}  // namespace sheaf::plugin
