// Values of any BSON type, as queries compare and sort them.
#pragma once

#include "codec/value.hpp"

#include <compare>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>

namespace sheaf::mongo {

/// The kinds of value, in the order in which they sort. JSON's types keep the order that they have
/// on every backend. Within a rank, the order is the server's.
enum class Rank : std::uint8_t {
    min_key,
    undefined,
    null,
    boolean,
    not_a_number,
    number,
    string,
    binary,
    object_id,
    date,
    timestamp,
    array,
    object,
    /// Regular expressions, code and DBPointers.
    other,
    max_key,
};

using Ranks = std::set<Rank>;

Ranks all_ranks();
Rank rank_of(const Value& value);
/// The rank's place in the server's own order.
int server_position(Rank rank);
/// Passes the documents that have a value of one of these ranks at `path`, which must be some.
Bson in_ranks(std::string_view path, const Ranks& ranks);
/// Passes those whose value ties with this one.
Bson tied_with(std::string_view path, const Value& value);

/// It owns what it needs. A missing value is null. All arrays tie, and so do all objects.
class Comparand {
public:
    explicit Comparand(const Value& value);
    /// A number, by all of its digits.
    static Comparand of_digits(std::string_view number);

    [[nodiscard]] Rank rank() const noexcept { return rank_; }

    std::weak_ordering operator<=>(const Comparand& other) const;
    bool operator==(const Comparand& other) const { return std::is_eq(*this <=> other); }

private:
    [[nodiscard]] std::weak_ordering compare_digits(const Comparand& other) const;

    Rank rank_;
    /// For a number: the nearest double, and in `text_` its digits, unless it is that double.
    double real_ = 0;
    std::int64_t integer_ = 0;
    std::string text_;
};

}  // namespace sheaf::mongo
