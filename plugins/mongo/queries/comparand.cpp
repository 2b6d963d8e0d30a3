#include "queries/comparand.hpp"

#include "codec/numbers.hpp"

#include <sheaf/sdk/number.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <tuple>

namespace sheaf::mongo {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

struct TypeRank {
    bson_type_t type;
    Rank rank;
};

/// In the server's order.
constexpr std::array<TypeRank, 22> type_ranks{{
    {BSON_TYPE_MINKEY, Rank::min_key},      {BSON_TYPE_UNDEFINED, Rank::undefined},
    {BSON_TYPE_NULL, Rank::null},           {BSON_TYPE_EOD, Rank::not_a_number},
    {BSON_TYPE_INT32, Rank::number},        {BSON_TYPE_INT64, Rank::number},
    {BSON_TYPE_DOUBLE, Rank::number},       {BSON_TYPE_DECIMAL128, Rank::number},
    {BSON_TYPE_UTF8, Rank::string},         {BSON_TYPE_SYMBOL, Rank::string},
    {BSON_TYPE_DOCUMENT, Rank::object},     {BSON_TYPE_ARRAY, Rank::array},
    {BSON_TYPE_BINARY, Rank::binary},       {BSON_TYPE_OID, Rank::object_id},
    {BSON_TYPE_BOOL, Rank::boolean},        {BSON_TYPE_DATE_TIME, Rank::date},
    {BSON_TYPE_TIMESTAMP, Rank::timestamp}, {BSON_TYPE_REGEX, Rank::other},
    {BSON_TYPE_DBPOINTER, Rank::other},     {BSON_TYPE_CODE, Rank::other},
    {BSON_TYPE_CODEWSCOPE, Rank::other},    {BSON_TYPE_MAXKEY, Rank::max_key},
}};

/// The server compares a double with a decimal by that many of its digits.
std::string first_34_digits(double number) {
    std::array<char, 48> text{};
    const auto written = std::to_chars(text.data(), text.data() + text.size(), number,
                                       std::chars_format::scientific, 33);
    return {text.data(), written.ptr};
}

}  // namespace

Ranks all_ranks() {
    Ranks ranks;
    for (const auto& entry : type_ranks) {
        ranks.insert(entry.rank);
    }
    return ranks;
}

Rank rank_of(const Value& value) {
    const auto& held = value.raw().value;
    if ((value.type() == BSON_TYPE_DOUBLE && std::isnan(held.v_double)) ||
        (value.type() == BSON_TYPE_DECIMAL128 && decimal_text(held.v_decimal128) == "NaN")) {
        return Rank::not_a_number;
    }
    const auto* entry = std::ranges::find(type_ranks, value.type(), &TypeRank::type);
    return value.exists() && entry != type_ranks.end() ? entry->rank : Rank::null;
}

int server_position(Rank rank) {
    return static_cast<int>(std::ranges::find(type_ranks, rank, &TypeRank::rank) -
                            type_ranks.begin());
}

Bson in_ranks(std::string_view path, const Ranks& ranks) {
    auto alternatives = Bson::array();
    auto types = Bson::array();
    for (const auto& [type, rank] : type_ranks) {
        if (ranks.contains(rank) && rank != Rank::null && rank != Rank::not_a_number &&
            rank != Rank::number) {
            types.push(type == BSON_TYPE_MINKEY ? -1 : static_cast<std::int32_t>(type));
        }
    }
    if (!types.empty()) {
        alternatives.push(where(path, "$type", types));
    }
    if (ranks.contains(Rank::null)) {
        alternatives.push(where(path, "$eq", nullptr));
    }
    if (ranks.contains(Rank::not_a_number)) {
        alternatives.push(where(path, "$eq", std::numeric_limits<double>::quiet_NaN()));
    }
    if (ranks.contains(Rank::number)) {
        alternatives.push(where(path, "$gte", -infinity));
    }
    return any_of(alternatives);
}

Bson tied_with(std::string_view path, const Value& value) {
    const auto rank = rank_of(value);
    const bool has_order =
        rank == Rank::boolean || (rank >= Rank::number && rank <= Rank::timestamp);
    return has_order ? where(path, "$eq", value) : in_ranks(path, {rank});
}

Comparand::Comparand(const Value& value) : rank_(rank_of(value)) {
    const auto& held = value.raw().value;
    switch (rank_ == Rank::not_a_number ? BSON_TYPE_NULL : value.type()) {
        case BSON_TYPE_BOOL: integer_ = held.v_bool ? 1 : 0; break;
        case BSON_TYPE_INT32: real_ = held.v_int32; break;
        case BSON_TYPE_DOUBLE: real_ = held.v_double; break;
        case BSON_TYPE_INT64:
            real_ = static_cast<double>(held.v_int64);
            text_ = std::abs(real_) < 0x1p53 ? "" : std::to_string(held.v_int64);
            break;
        case BSON_TYPE_DECIMAL128: *this = of_digits(decimal_text(held.v_decimal128)); break;
        case BSON_TYPE_UTF8: text_ = value.bytes(); break;
        case BSON_TYPE_SYMBOL: text_.assign(held.v_symbol.symbol, held.v_symbol.len); break;
        case BSON_TYPE_OID: text_ = to_hex(held.v_oid); break;
        case BSON_TYPE_DATE_TIME: integer_ = held.v_datetime; break;
        case BSON_TYPE_TIMESTAMP:
            real_ = held.v_timestamp.timestamp;
            integer_ = held.v_timestamp.increment;
            break;
        case BSON_TYPE_BINARY:
            text_ = value.bytes();
            // The old subtype repeats the length among its bytes.
            real_ = static_cast<double>(
                text_.size() + (value.subtype() == BSON_SUBTYPE_BINARY_DEPRECATED ? 4 : 0));
            integer_ = value.subtype();
            break;
        default: break;
    }
}

Comparand Comparand::of_digits(std::string_view number) {
    Comparand made(number.starts_with('-') ? -infinity : infinity);
    if (Digits(number).finite) {
        made.real_ = plugin::Number(Json(number)).real();
        made.text_ = number;
    }
    return made;
}

std::weak_ordering Comparand::operator<=>(const Comparand& other) const {
    if (rank_ != other.rank_) {
        return rank_ <=> other.rank_;
    }
    // Rounding never reverses an order, so only a tie needs a closer look.
    if (real_ != other.real_) {
        return real_ < other.real_ ? std::weak_ordering::less : std::weak_ordering::greater;
    }
    if (rank_ == Rank::number && text_ != other.text_) {
        return compare_digits(other);
    }
    return std::tie(integer_, text_) <=> std::tie(other.integer_, other.text_);
}

std::weak_ordering Comparand::compare_digits(const Comparand& other) const {
    if (std::isinf(real_) && (text_.empty() || other.text_.empty())) {
        return text_.empty() == (real_ > 0) ? std::weak_ordering::greater
                                            : std::weak_ordering::less;
    }
    const auto digits = [this](const std::string& text) {
        return Digits(text.empty() ? first_34_digits(real_) : text);
    };
    return digits(text_).compare(digits(other.text_));
}

}  // namespace sheaf::mongo
