// What dicts, lists and logs hold.
#pragma once

#include <sheaf/json.hpp>

#include <chrono>
#include <string>
#include <string_view>
#include <utility>

namespace sheaf {

namespace detail {
struct StructureAccess;
}  // namespace detail

/// Whole microseconds since 1970.
using Timestamp = std::chrono::sys_time<std::chrono::microseconds>;

/// Any JSON value, as it was read from a structure. Writes take JSON text, so a string goes in
/// with its quotes: `sheaf::quote("hello")`.
class Value {
public:
    /// JSON's null.
    Value() = default;

    [[nodiscard]] std::string_view text() const noexcept { return text_; }
    /// Views into the text, valid while this value lives and stays where it is.
    [[nodiscard]] Json json() const noexcept { return Json(text_); }
    Json operator[](std::string_view field) const { return json()[field]; }

    /// Compares the text.
    friend bool operator==(const Value&, const Value&) = default;

private:
    friend struct detail::StructureAccess;

    explicit Value(std::string text) noexcept : text_(std::move(text)) {}

    std::string text_ = "null";
};

}  // namespace sheaf
