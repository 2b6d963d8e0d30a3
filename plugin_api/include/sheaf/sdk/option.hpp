// Reads a plugin's options, and reports a wrong one with its file and line.
#pragma once

#include <sheaf/json.hpp>
#include <sheaf/sdk/setup.hpp>

#include <chrono>
#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf::plugin {

/// An option's value, which may be missing, and its place among the options. Like the text that it
/// points into, it is valid only while the plugin's constructor runs.
class Option {
public:
    /// The root: `Setup::options`.
    explicit Option(Json options) noexcept : value_(options) {}

    /// A member of a map. It is missing if this is missing too.
    [[nodiscard]] Option operator[](std::string_view member) const {
        return {value_[member], pointer_, member};
    }
    /// The members of a map, or the elements of a list; none for any other value.
    [[nodiscard]] std::vector<Option> children() const {
        std::vector<Option> all;
        for (const auto& [member, value] : value_) {
            all.push_back(
                {value, pointer_, member.exists() ? member.string() : std::to_string(all.size())});
        }
        return all;
    }

    [[nodiscard]] bool exists() const noexcept { return value_.exists(); }
    [[nodiscard]] Json json() const noexcept { return value_; }
    /// Its name in its map, or its index in its list.
    [[nodiscard]] const std::string& name() const noexcept { return name_; }
    /// Its place as a JSON Pointer, such as "/tables/users".
    [[nodiscard]] const std::string& pointer() const noexcept { return pointer_; }

    /// These give `fallback` if the option is missing, and throw OptionError for another type.
    [[nodiscard]] std::string string(std::string_view fallback = {}) const {
        require(!exists() || value_.type() == Json::Type::string, "expected a string");
        return exists() ? value_.string() : std::string(fallback);
    }
    [[nodiscard]] bool boolean(bool fallback = false) const {
        require(!exists() || value_.type() == Json::Type::boolean, "expected true or false");
        return exists() ? value_.boolean() : fallback;
    }
    /// Also for the schema's format "size", which the host turns into bytes.
    template <std::integral T = std::int64_t>
    [[nodiscard]] T integer(T fallback = 0) const {
        if (!exists()) {
            return fallback;
        }
        require(value_.is_integer(), "expected an integer");
        require(std::in_range<T>(value_.integer()), "the number is out of range");
        return static_cast<T>(value_.integer());
    }
    /// For the schema's format "duration", which the host turns into milliseconds.
    [[nodiscard]] std::chrono::milliseconds duration(
        std::chrono::milliseconds fallback = {}) const {
        return std::chrono::milliseconds(integer(fallback.count()));
    }
    /// The value that `choices` gives for the option's text.
    template <class T>
    [[nodiscard]] T choice(std::initializer_list<std::pair<std::string_view, T>> choices,
                           T fallback) const {
        std::string known;
        for (const auto& [text, value] : choices) {
            if (value_.is_string(text)) {
                return value;
            }
            known.append(known.empty() ? "" : ", ").append(text);
        }
        require(!exists(), "expected one of " + known);
        return fallback;
    }

    /// What to throw if this option is wrong. The message must hold no secret.
    [[nodiscard]] OptionError error(const std::string& message) const {
        return {pointer_, message};
    }
    /// Throws that error unless the condition holds.
    void require(bool holds, const std::string& message) const {
        if (!holds) {
            throw error(message);
        }
    }

private:
    Option(Json value, const std::string& parent, std::string_view member)
        : value_(value), name_(member), pointer_(parent + sheaf::detail::pointer_part(member)) {}

    Json value_;
    std::string name_;
    std::string pointer_;
};

}  // namespace sheaf::plugin
