// One line of `sheaf run`'s input.
#pragma once

#include <sheaf/call_options.hpp>
#include <sheaf/json.hpp>
#include <sheaf/query.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

/// Its Json members point into the line.
struct Operation {
    enum class Type : std::uint8_t {
        find,
        create,
        update,
        upsert,
        remove,
        find_all_by,
        find_many,
        /// A find with a query in place of a key.
        find_first,
    };
    struct Condition {
        std::string field;
        /// Without one, `value` is the array of an "in".
        std::optional<Compare> compare;
        Json value;
    };
    struct Ordering {
        std::string field;
        Order order = Order::ascending;
    };

    [[nodiscard]] bool writes() const { return type >= Type::create && type <= Type::remove; }
    [[nodiscard]] bool is_query() const { return type >= Type::find_many; }

    Type type = Type::find;
    std::string collection;
    Json key;
    Json item;
    /// For find_all_by, its one condition.
    std::vector<Condition> where;
    std::vector<Ordering> order;
    std::optional<std::uint64_t> limit;
    std::optional<std::uint64_t> offset;
    Json after;
    CallOptions options;
};

/// Throws `bad_request`.
Operation parse_operation(std::string_view line);

}  // namespace sheaf::cli
