// The JSON file that describes one bulk.
#pragma once

#include <sheaf/json.hpp>

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

/// Its Json members point into the plan's text.
struct Plan {
    struct Write {
        enum class Type : std::uint8_t { insert, update, patch, remove };

        Type type = Type::insert;
        Json collection;
        Json key;
        Json item;
        Json set;
        Json unset;
        Json inc;
    };
    struct Effect {
        bool is_action = false;
        std::string name;
        Json payload;
        bool throw_on_error = false;
        std::optional<std::chrono::milliseconds> timeout;
    };

    std::vector<Write> writes;
    std::vector<Effect> effects;
    std::optional<std::uint64_t> concurrency;
    bool atomic = true;
    bool durable = false;
    std::string group;
    std::optional<std::chrono::milliseconds> timeout;
};

/// Throws `bad_request`, with the position of the entry at fault.
Plan parse_plan(std::string_view text);

}  // namespace sheaf::cli
