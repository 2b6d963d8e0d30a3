#include "queries/condition.hpp"

#include "codec/numbers.hpp"

#include <sheaf/sdk/number.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::mongo {
namespace {

/// Whether a name such as "created.$date" can compare its values themselves with this operand.
bool suits_wrapper(bson_type_t wrapper, Json operand) {
    if (operand.type() != Json::Type::string) {
        return true;
    }
    const auto text = operand.string();
    switch (wrapper) {
        case BSON_TYPE_OID: return parse_object_id(text).has_value();
        case BSON_TYPE_DATE_TIME: return parse_time(text).has_value();
        default: return !text.starts_with('+') && Digits(text).finite && to_decimal(text).exists();
    }
}

Field field_for(const Layout& layout, const std::string& name, std::span<const Json> operands) {
    Field field(layout, name);
    const auto suits = [&field](Json operand) { return suits_wrapper(field.wrapper(), operand); };
    if (field.wrapper() != BSON_TYPE_EOD && !std::ranges::all_of(operands, suits)) {
        return {layout, name, true};
    }
    return field;
}

std::string lower_case(std::string text) {
    for (char& c : text) {
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
    return text;
}

}  // namespace

bool Condition::Form::is_for(const Field::Found& found) const {
    const auto rank = found.value.rank();
    return rank == comparand.rank() &&
           (rank != Rank::number ||
            for_decimals == (found.stored.type() == BSON_TYPE_DECIMAL128)) &&
           (rank != Rank::binary || is_uuid(found.stored));
}

Condition::Condition(const Layout& layout, const std::string& field, Compare compare,
                     std::span<const Json> operands)
    : field_(field_for(layout, field, operands)), compare_(compare) {
    for (std::size_t index = 0; index < operands.size(); ++index) {
        add_operand(index, operands[index]);
    }
    std::ranges::sort(forms_, {}, &Form::comparand);
}

void Condition::add_operand(std::size_t index, Json operand) {
    if (field_.is_key() && !is_range()) {
        if (const auto key = operand.key_text()) {
            add(index, *key);
        }
        return;
    }
    switch (operand.type()) {
        case Json::Type::number: return add_number(index, operand.text());
        case Json::Type::string: return add_string(index, operand.string());
        case Json::Type::boolean: return add(index, operand.boolean());
        default: return add(index, nullptr);
    }
}

void Condition::add_number(std::size_t index, std::string_view number) {
    const plugin::Number nearest{Json(number)};
    const auto integer = nearest.integer();
    add(index, integer ? Value::narrow(*integer) : Value(nearest.real()));
    auto exact = integer ? forms_.back().comparand : Comparand::of_digits(number);
    const auto decimal = integer ? Value::narrow(*integer) : to_decimal(number);
    forms_.push_back({index, compare_, std::move(exact), true, object({{"", decimal}})});
}

void Condition::add_string(std::size_t index, const std::string& text) {
    add(index, text);
    if (field_.wrapper() == BSON_TYPE_DECIMAL128) {
        add_number(index, decimal_text(to_decimal(text).raw().value.v_decimal128));
    } else if (const auto moment = parse_time(text)) {
        add_time(index, *moment);
    } else if (field_.is_key()) {
        return;
    } else if (const auto id = parse_object_id(lower_case(text.substr(0, 25)))) {
        add(index, *id);
    } else if (const auto uuid = parse_uuid(lower_case(text.substr(0, 37)))) {
        add(index, Value::binary(*uuid, BSON_SUBTYPE_UUID));
    }
}

void Condition::add_time(std::size_t index, const Moment& moment) {
    add(index, Value::date(moment.milliseconds), moment.exact ? Side::at : Side::after);
    if (field_.wrapper() != BSON_TYPE_EOD) {
        return;
    }
    const auto seconds = static_cast<std::uint32_t>(
        std::clamp<std::int64_t>(moment.milliseconds / 1000, 0, UINT32_MAX));
    if (moment.milliseconds < 0) {
        add(index, Value::timestamp(0, 0), Side::before);
    } else if (moment.exact && moment.milliseconds == std::int64_t{seconds} * 1000) {
        add(index, Value::timestamp(seconds, 0));
    } else {
        add(index, Value::timestamp(seconds, UINT32_MAX), Side::after);
    }
}

void Condition::add(std::size_t index, const Value& value, Side side) {
    if (side != Side::at && !is_range()) {
        return;
    }
    const bool below = compare_ == Compare::lt || compare_ == Compare::lte;
    auto compare = compare_;
    if (side == Side::before) {
        compare = below ? Compare::lt : Compare::gte;
    } else if (side == Side::after) {
        compare = below ? Compare::lte : Compare::gt;
    }
    forms_.push_back({index, compare, Comparand(value), false, object({{"", value}})});
}

std::vector<std::size_t> Condition::equal_operands(const Value& document) const {
    auto found = field_.find(document);
    if (field_.is_key()) {
        const auto key = key_text(found.stored);
        found = {Comparand(key ? Value(*key) : Value())};
    }
    std::vector<std::size_t> operands;
    for (const auto& form : std::ranges::equal_range(forms_, found.value, {}, &Form::comparand)) {
        if (form.is_for(found)) {
            operands.push_back(form.operand);
        }
    }
    return operands;
}

bool Condition::holds(const Value& document) const {
    if (!is_range()) {
        return equal_operands(document).empty() == (compare_ == Compare::ne);
    }
    const auto found = field_.find(document);
    const auto form =
        std::ranges::find_if(forms_, [&](const Form& one) { return one.is_for(found); });
    if (form == forms_.end()) {
        return false;
    }
    const auto order = found.value <=> form->comparand;
    switch (form->compare) {
        case Compare::lt: return std::is_lt(order);
        case Compare::lte: return std::is_lteq(order);
        case Compare::gt: return std::is_gt(order);
        default: return std::is_gteq(order);
    }
}

}  // namespace sheaf::mongo
