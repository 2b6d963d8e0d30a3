// A Codec for every type that nlohmann/json converts. The host supplies that library.
#pragma once

#include <sheaf/detail/nlohmann_faults.hpp>
#include <sheaf/typed.hpp>

#include <nlohmann/json.hpp>

#include <concepts>
#include <exception>
#include <string>
#include <utility>

namespace sheaf {

/// To name the field at fault, it calls `from_json` again on altered copies of an item that has
/// failed. So `from_json` must have no side effects.
template <class T>
    requires std::constructible_from<nlohmann::json, const T&> &&
             requires(const nlohmann::json& json) { json.template get<T>(); }
struct Codec<T> {
    static std::string encode(const T& value) {
        // Braces would make an array of it.
        return detail::dump_checked(nlohmann::json(value));
    }

    static T decode(const Item& item) {
        auto json = detail::parse_checked(item);
        try {
            return std::as_const(json).template get<T>();
        } catch (const std::exception& error) {
            const auto read = [](const nlohmann::json& altered) {
                static_cast<void>(altered.template get<T>());
            };
            detail::FaultFinder(json, item.text().size(), read).blame(error);
            throw;
        }
    }
};

}  // namespace sheaf
