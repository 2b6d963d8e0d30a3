// A query operation's arguments, taken apart. <sheaf/abi/op_type.h> says what they mean.
#pragma once

#include <sheaf/error.hpp>
#include <sheaf/json.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::plugin {

struct Condition {
    enum class Compare : std::uint8_t { eq, ne, lt, lte, gt, gte, in };

    /// Whether it is eq, ne or in, rather than a range.
    [[nodiscard]] bool is_equality() const noexcept {
        return compare == Compare::eq || compare == Compare::ne || compare == Compare::in;
    }
    /// Whether it compares the key by its text, rather than a field by its value.
    [[nodiscard]] bool compares_key_text(std::string_view key_field) const noexcept {
        return is_equality() && field == key_field;
    }
    /// The values of an `in`, or the one value of any other condition.
    [[nodiscard]] std::vector<Json> values() const {
        if (compare != Compare::in) {
            return {value};
        }
        std::vector<Json> all;
        for (const auto& element : value) {
            all.push_back(element.value);
        }
        return all;
    }

    std::string field;
    Compare compare = Compare::eq;
    /// A scalar, or for `in` an array of them.
    Json value;
};

struct Ordering {
    std::string field;
    bool descending = false;
};

/// Its Json members point into the text that it was read from.
struct Query {
    std::vector<Condition> where;
    std::vector<Ordering> order;
    std::optional<std::uint64_t> limit;
    std::uint64_t offset = 0;
    /// A key, as a string or an integer, or missing.
    Json after;
    /// Set if it asks for a page of the whole collection, and empty for the first. See
    /// HookTraits::cursor and Operation::set_page.
    std::optional<std::string> cursor{};
};

namespace detail {

inline Condition read_condition(Json condition) {
    constexpr std::array<std::string_view, 7> names{"eq", "ne", "lt", "lte", "gt", "gte", "in"};
    const auto compare = condition["compare"].string();
    const auto* found = std::find(names.begin(), names.end(), compare);
    if (found == names.end()) {
        throw Error(ErrorCode::unsupported, "unknown comparison " + quote(compare));
    }
    return {condition["field"].string(), static_cast<Condition::Compare>(found - names.begin()),
            condition["value"]};
}

inline std::uint64_t read_count(Json count) {
    if (!count.is_integer() || count.integer() < 0) {
        throw Error(ErrorCode::bad_request, "a limit or offset must be from 0 to 2^63 - 1");
    }
    return static_cast<std::uint64_t>(count.integer());
}

}  // namespace detail

/// Reads `Operation::arguments`. Throws `unsupported` for what is newer than this SDK.
inline Query read_query(Json arguments) {
    Query query;
    for (const auto& [name, value] : arguments) {
        if (name.is_string("where")) {
            for (const auto& condition : value) {
                query.where.push_back(detail::read_condition(condition.value));
            }
        } else if (name.is_string("order")) {
            for (const auto& ordering : value) {
                query.order.push_back({ordering.value["field"].string(),
                                       ordering.value["descending"].text() == "true"});
            }
        } else if (name.is_string("limit")) {
            query.limit = detail::read_count(value);
        } else if (name.is_string("offset")) {
            query.offset = detail::read_count(value);
        } else if (name.is_string("after")) {
            query.after = value;
        } else if (name.is_string("cursor")) {
            query.cursor = value.string();
        } else {
            throw Error(ErrorCode::unsupported, "unknown query part " + std::string(name.text()));
        }
    }
    return query;
}

}  // namespace sheaf::plugin
