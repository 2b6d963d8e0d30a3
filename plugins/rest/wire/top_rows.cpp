#include "wire/top_rows.hpp"

#include <sheaf/sdk/keys.hpp>

namespace sheaf::rest {
namespace {

bool is_word(std::string_view text) {
    return text.find_first_not_of("0123456789.-") != std::string_view::npos;
}

}  // namespace

void TopRows::add(std::span<const Row> rows) {
    for (const auto& row : rows) {
        const auto value = value_of(row);
        check_order(row, value);
        bool counts = goal_.predicate->matches(Json(row.text));
        if (goal_.range) {
            const auto key = plugin::key_as_integer(row.key);
            in_order_ = in_order_ && key;
            const bool below = key < goal_.range->low;
            const bool above = key > goal_.range->high;
            counts = counts && !below && !above;
            past_bound_ = past_bound_ || (goal_.ordering.descending ? below : above);
        }
        past_bound_ = past_bound_ || (bound_ && precedes(*bound_, value));
        if (counts && ++matches_ == goal_.count) {
            bound_ = value;
        }
    }
}

bool TopRows::has_enough() const noexcept {
    const bool by_key = goal_.ordering.field == goal_.key_field;
    const bool text_is_exact =
        has_words_ && goal_.text >= (by_key ? TextOrder::keys : TextOrder::all);
    const bool ties_are_exact =
        goal_.ties_by_key && ties_in_order_ && keys_have_words_ && goal_.text >= TextOrder::keys;
    return in_order_ && (!has_text_ || text_is_exact) &&
           (past_bound_ || (bound_ && (by_key || ties_are_exact)));
}

bool TopRows::ends_with(const Row& row) const {
    const auto value = value_of(row);
    const bool other_type = latest_ && latest_->type() != value.type() &&
                            latest_->type() != Json::Type::null && value.type() != Json::Type::null;
    return first_ && latest_ && !other_type && precedes(*first_, value) &&
           !precedes(value, *latest_);
}

plugin::FieldValue TopRows::value_of(const Row& row) const {
    if (goal_.range) {
        return plugin::FieldValue(plugin::key_as_integer(row.key) ? Json(row.key) : Json());
    }
    return plugin::FieldValue(
        plugin::field_of(Json(row.text), goal_.ordering.field, goal_.key_field));
}

bool TopRows::precedes(const plugin::FieldValue& a, const plugin::FieldValue& b) const {
    return goal_.ordering.descending ? b < a : a < b;
}

void TopRows::check_order(const Row& row, const plugin::FieldValue& value) {
    if (latest_) {
        in_order_ = in_order_ && !precedes(value, *latest_);
        ties_in_order_ = ties_in_order_ && (value != *latest_ || latest_key_ < row.key);
    } else {
        first_ = value;
    }
    // Sheaf lets all arrays tie, and all objects, which no server does.
    in_order_ = in_order_ && value.type() <= Json::Type::string;
    if (value.type() == Json::Type::string) {
        const auto field = plugin::field_of(Json(row.text), goal_.ordering.field, goal_.key_field);
        has_text_ = true;
        has_words_ = has_words_ || is_word(field.string());
    }
    keys_have_words_ = keys_have_words_ || is_word(row.key);
    latest_ = value;
    latest_key_ = row.key;
}

}  // namespace sheaf::rest
