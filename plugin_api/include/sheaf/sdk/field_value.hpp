// An item's fields, as queries find, compare and sort them.
#pragma once

#include <sheaf/json.hpp>
#include <sheaf/sdk/number.hpp>

#include <compare>
#include <string>
#include <string_view>

namespace sheaf::plugin {

/// The value that a query means by `field`, which is a dotted path unless it is the key field. In
/// an item that has nothing at the path, it is the top-level member of that very name.
inline Json field_of(Json item, std::string_view field, std::string_view key_field) {
    if (field == key_field || field.find('.') == std::string_view::npos) {
        return item[field];
    }
    const auto nested = item.at_path(field);
    return nested.exists() ? nested : item[field];
}

/// A value that is decoded once, and owns its text. It can be the key of a `std::map`.
///
/// Types sort as null, booleans, numbers, strings, arrays, objects. A missing value is null.
/// Numbers compare by value and strings by their bytes. All arrays tie, and so do all objects.
class FieldValue {
public:
    /// With `is_key`, an integer counts as its text, so 7 equals "7". That is how eq, ne and in
    /// compare the key field.
    explicit FieldValue(Json value, bool is_key = false)
        : type_(value.exists() ? value.type() : Json::Type::null) {
        if (is_key && value.is_integer()) {
            type_ = Json::Type::string;
            text_ = std::to_string(value.integer());
        } else if (type_ == Json::Type::number) {
            number_ = Number(value);
        } else if (type_ == Json::Type::string) {
            text_ = value.string();
        } else if (type_ == Json::Type::boolean) {
            text_ = value.text();
        }
    }

    /// Never `missing`.
    [[nodiscard]] Json::Type type() const noexcept { return type_; }

    friend std::weak_ordering operator<=>(const FieldValue&, const FieldValue&) = default;

private:
    // The members' order is the sort order.
    Json::Type type_;
    Number number_;
    std::string text_;
};

}  // namespace sheaf::plugin
