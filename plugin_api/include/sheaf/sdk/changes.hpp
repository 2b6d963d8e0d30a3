// The changes of a bulk's update or patch, taken apart. <sheaf/abi/op_type.h> says what they mean.
#pragma once

#include <sheaf/error.hpp>
#include <sheaf/json.hpp>

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::plugin {

struct Change {
    enum class Action : std::uint8_t { set, unset, inc };

    /// The top-level field in which the path begins.
    [[nodiscard]] std::string_view field() const noexcept {
        return std::string_view(path).substr(0, path.find('.'));
    }
    /// Whether it sets that field as a whole, so that the stored value does not matter.
    [[nodiscard]] bool replaces_field() const noexcept {
        return action == Action::set && field().size() == path.size();
    }

    Action action = Action::set;
    std::string path;
    /// The new value or the amount; missing for `unset`. It points into the text that was read.
    Json value{};
};

/// Reads `Operation::item`, in the order given. Throws `bad_request` if it has another shape.
inline std::vector<Change> read_changes(Json changes) {
    using sheaf::detail::require_input;
    require_input(changes.type() == Json::Type::object, "the changes are not a JSON object");
    std::vector<Change> all;
    for (const auto& [kind, entries] : changes) {
        if (kind.is_string("unset")) {
            require_input(entries.type() == Json::Type::array,
                          "\"unset\" must be an array of paths");
            for (const auto& entry : entries) {
                require_input(entry.value.type() == Json::Type::string, "a path must be a string");
                all.push_back({Change::Action::unset, entry.value.string()});
            }
            continue;
        }
        const bool sets = kind.is_string("set");
        require_input(sets || kind.is_string("inc"), R"(a change must be "set", "unset" or "inc")");
        require_input(entries.type() == Json::Type::object, R"("set" and "inc" must be objects)");
        for (const auto& [path, value] : entries) {
            all.push_back({sets ? Change::Action::set : Change::Action::inc, path.string(), value});
        }
    }
    return all;
}

/// The object of top-level fields with which a plain update makes these changes. Nothing if there
/// are none, or if one depends on the stored item: then read that, and use `Operation::apply`.
inline std::optional<std::string_view> as_update(Json changes) {
    const auto all = read_changes(changes);
    if (all.empty() || !std::ranges::all_of(all, &Change::replaces_field)) {
        return std::nullopt;
    }
    return changes["set"].text();
}

}  // namespace sheaf::plugin
