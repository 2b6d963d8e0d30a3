#include "queries/key_ranges.hpp"

#include "codec/numbers.hpp"
#include "codec/times.hpp"

#include <sheaf/sdk/number.hpp>

#include <algorithm>
#include <cmath>

namespace sheaf::mongo {
namespace {

/// Below this, a number's text has an exponent.
constexpr double least_plain_fraction = 1.0001e-5;

/// Rounded towards zero, and clamped.
std::int64_t integer_part(const Value& number) {
    if (const auto integer = key_integer(number)) {
        return *integer;
    }
    const auto text = key_text(number);
    const double real = text ? plugin::Number(Json(*text)).real() : INFINITY;
    if (std::abs(real) < 0x1p52) {
        // The nearest double may be the next integer.
        return static_cast<std::int64_t>(real);
    }
    return Comparand(number) < Comparand(0) ? INT64_MIN : INT64_MAX;
}

Bson bounds(std::string_view path, std::initializer_list<Value::Member> operators) {
    return object({{path, object(operators)}});
}

}  // namespace

KeyRanges::KeyRanges(Connection& connection, const Layout& layout) : layout_(layout) {
    const auto first = extreme(connection, 1, {});
    const auto last = first ? extreme(connection, -1, {}) : std::nullopt;
    if (!first || !last) {
        return;
    }
    const auto least = (*first)[""];
    const auto greatest = (*last)[""];
    ranks_ = all_ranks();
    // An array sorts by one of its elements, so it says nothing of the other keys.
    std::erase_if(ranks_, [&](Rank rank) {
        return rank == Rank::array ||
               (least.type() != BSON_TYPE_ARRAY &&
                server_position(rank) < server_position(rank_of(least))) ||
               (greatest.type() != BSON_TYPE_ARRAY &&
                server_position(rank) > server_position(rank_of(greatest)));
    });
    if (ranks_.contains(Rank::number)) {
        const auto numbers = in_ranks(layout.key_path(), {Rank::number});
        const auto end = [&](const Value& known, int direction) {
            return rank_of(known) == Rank::number
                       ? object({{"", known}})
                       : extreme(connection, direction, numbers).value_or(Bson());
        };
        note_numbers(end(least, 1)[""], end(greatest, -1)[""]);
    }
    if (ranks_.contains(Rank::binary)) {
        note_binaries(connection, least, greatest);
    }
}

std::optional<Bson> KeyRanges::extreme(Connection& connection, int direction,
                                       const Value& filter) const {
    const auto path = layout_.key_path();
    const auto sort = object({{path, direction}});
    const auto only_key = object({{path, 1}});
    const auto found =
        connection.find_one(layout_.collection, filter, {.sort = sort, .projection = only_key});
    return found ? std::optional(object({{"", (*found)[path]}})) : std::nullopt;
}

void KeyRanges::note_numbers(const Value& least, const Value& greatest) {
    if (!least.exists() || !greatest.exists()) {
        return;
    }
    const auto end = [](const Value& number, std::int64_t otherwise) {
        return rank_of(number) == Rank::number ? integer_part(number) : otherwise;
    };
    // Where an end is no integer, one more on that side makes up for any rounding.
    auto low = end(least, INT64_MIN);
    auto high = end(greatest, INT64_MAX);
    if (!key_integer(least)) {
        low = low == INT64_MAX || low == INT64_MIN ? INT64_MIN : low - 1;
    }
    if (!key_integer(greatest)) {
        high = high == INT64_MAX || high == INT64_MIN ? INT64_MAX : high + 1;
    }
    integers_ = plugin::integer_key_ranges(low, high);
    has_odd_numbers_ = low <= 0 || high == INT64_MAX;
}

/// The server sorts binary values by their size and subtype first.
void KeyRanges::note_binaries(Connection& connection, const Value& least, const Value& greatest) {
    const auto path = layout_.key_path();
    auto next = least.type() == BSON_TYPE_BINARY
                    ? std::optional(object({{"", least}}))
                    : extreme(connection, 1, in_ranks(path, {Rank::binary}));
    while (next && (*next)[""].type() == BSON_TYPE_BINARY) {
        const auto shape =
            binaries_.emplace_back(BinaryShape{(*next)[""].bytes().size(), (*next)[""].subtype()});
        const std::string ones(shape.size, '\xFF');
        const auto end = Value::binary(ones, shape.subtype);
        if (greatest.type() == BSON_TYPE_BINARY && Comparand(greatest) <= Comparand(end)) {
            return;
        }
        next = extreme(connection, 1, where(path, "$gt", end));
    }
}

std::vector<KeyRanges::Range> KeyRanges::without_numbers(
    const std::optional<std::string>& after) const {
    const auto path = layout_.key_path();
    const auto text = after.value_or("");
    const auto forms = key_forms(text);
    std::vector<Range> ranges;
    auto keyless = ranks_;
    keyless.erase(Rank::number);
    if (keyless.erase(Rank::string) > 0) {
        ranges.push_back({where(path, after ? "$gt" : "$gte", text), 1, true});
    }
    if (keyless.erase(Rank::object_id) > 0) {
        ranges.push_back({where(path, "$gte", padded_object_id(text, '0'))});
    }
    if (keyless.erase(Rank::date) > 0) {
        const bool resumes = forms["1"].type() == BSON_TYPE_DATE_TIME;
        ranges.push_back({resumes ? where(path, "$gt", forms["1"]) : in_ranks(path, {Rank::date})});
    }
    keyless.erase(Rank::binary);
    for (const auto& [size, subtype] : binaries_) {
        std::string start(size, '\0');
        const std::string end(size, '\xFF');
        if (is_uuid(Value::binary(start, subtype))) {
            start = padded_uuid(text, '0');
        } else if (const auto form = forms["1"];
                   form.type() == BSON_TYPE_BINARY && form.subtype() == subtype) {
            start = form.bytes();
            start.resize(size);
        }
        ranges.push_back({bounds(path, {{"$gte", Value::binary(start, subtype)},
                                        {"$lte", Value::binary(end, subtype)}})});
    }
    // Documents without a key have no place in the order, and must not be passed over in silence.
    if (!keyless.empty()) {
        ranges.push_back({in_ranks(path, keyless), 0});
    }
    return ranges;
}

std::vector<KeyRanges::Range> KeyRanges::others(const std::optional<std::string>& after) const {
    auto ranges = without_numbers(after);
    if (has_odd_numbers_) {
        const auto path = layout_.key_path();
        ranges.push_back({any_of(array({where(path, "$lt", std::int64_t{INT64_MIN}),
                                        bounds(path, {{"$gt", -1}, {"$lt", least_plain_fraction}}),
                                        where(path, "$gt", std::int64_t{INT64_MAX})})),
                          0});
    }
    return ranges;
}

std::vector<KeyRanges::Range> KeyRanges::by_value() const {
    auto ranges = without_numbers(std::nullopt);
    if (ranks_.contains(Rank::number)) {
        ranges.push_back({in_ranks(layout_.key_path(), {Rank::number})});
    }
    return ranges;
}

std::optional<KeyRanges::Range> KeyRanges::slice(const plugin::IntegerKeyRange& whole,
                                                 const std::optional<std::string>& after,
                                                 const std::optional<std::string>& last) const {
    // Key order runs away from zero, and a fraction follows its integer part.
    const bool negative = whole.descending();
    const auto nearest = [negative](const plugin::IntegerKeyRange& range) {
        return negative ? range.high : range.low;
    };
    const auto farthest = [negative](const plugin::IntegerKeyRange& range) {
        return negative ? range.low : range.high;
    };
    const auto up_to_last = whole.slice(std::nullopt, last);
    if (!up_to_last) {
        return std::nullopt;
    }
    const auto passed = after ? up_to_last->slice(std::nullopt, after) : std::nullopt;
    const auto rest = up_to_last->slice(after);
    Bson limits;
    if (passed && after && (std::to_string(farthest(*passed)) + ".:") > *after) {
        const auto fraction = after->starts_with(std::to_string(farthest(*passed)) + ".") &&
                                      after->find_first_not_of("-.0123456789") == std::string::npos
                                  ? to_decimal(*after)
                                  : Value();
        const double start =
            fraction.exists() ? std::nextafter(plugin::Number(Json(*after)).real(), 0.0) : 0;
        limits.add(negative ? "$lt" : "$gt", start != 0 ? Value(start) : Value(farthest(*passed)));
    } else if (!rest) {
        return std::nullopt;
    } else if (nearest(*rest) == 0) {
        limits.add("$gte", least_plain_fraction);
    } else {
        limits.add(negative ? "$lte" : "$gte", nearest(*rest));
    }
    if (const auto end = farthest(*up_to_last); end != INT64_MIN && end != INT64_MAX) {
        limits.add(negative ? "$gt" : "$lt", end + (negative ? -1 : 1));
    }
    return Range{object({{layout_.key_path(), limits}}), negative ? -1 : 1};
}

}  // namespace sheaf::mongo
