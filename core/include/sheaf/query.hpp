// Queries over a collection's items.
#pragma once

#include <sheaf/item.hpp>
#include <sheaf/json.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf {

/// What a field is compared with: null, a boolean, a number or a string.
class Scalar {
public:
    Scalar(std::nullptr_t) : json_("null") {}
    template <std::same_as<bool> T>
    Scalar(T value) : json_(value ? "true" : "false") {}
    template <detail::Integer T>
    Scalar(T value) : json_(std::to_string(value)) {}
    Scalar(double value);
    Scalar(std::string_view value) : json_(quote(value)) {}
    Scalar(const std::string& value) : json_(quote(value)) {}
    Scalar(const char* value) : json_(quote(value)) {}
    /// From a field, digit for digit. A missing one is null.
    Scalar(Json value) : json_(value.exists() ? value.text() : "null") {}

    [[nodiscard]] const std::string& json() const noexcept { return json_; }

private:
    std::string json_;
};

enum class Compare : std::uint8_t { eq, ne, lt, lte, gt, gte };
enum class Order : std::uint8_t { ascending, descending };

/// Selects the items for which all conditions hold; without any, every item.
///
/// A field is a dotted path, or where an item has nothing there, its member of that name. Values of
/// different JSON types are never equal and never in range, except that null equals a missing
/// field, and the key field equals by its text. Strings compare by their bytes. Results come in the
/// order asked for, then in key order. A query that makes no sense, such as one that compares with
/// NaN, fails its call.
class Query {
public:
    Query& where(std::string_view field, const Scalar& value);
    Query& where(std::string_view field, Compare compare, const Scalar& value);
    Query& where_in(std::string_view field, const std::vector<Scalar>& values);
    /// Each call adds a less significant field. Null and missing values sort first.
    Query& order_by(std::string_view field, Order order = Order::ascending);
    Query& limit(std::uint64_t count);
    Query& offset(std::uint64_t count);
    /// Pages in key order: starts behind this key. Unlike `offset`, it costs the same on every
    /// page, and concurrent writes shift nothing. It cannot be combined with `order_by`.
    Query& after(const Key& key);

    /// The query as plugins get it; <sheaf/abi/op_type.h> describes the form.
    [[nodiscard]] std::string json() const;

private:
    Query& add_condition(std::string_view field, std::string_view compare, std::string_view value);

    std::string where_;
    std::string order_;
    std::string after_;
    std::optional<std::uint64_t> limit_;
    std::uint64_t offset_ = 0;
};

}  // namespace sheaf
