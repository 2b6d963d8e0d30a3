// What dicts, lists and logs hold.
#pragma once

#include <sheaf/detail/text.hpp>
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

    /// These give views into the text, valid while this value lives and stays where it is.
    [[nodiscard]] std::string_view text() const noexcept SHEAF_LIFETIME_BOUND { return text_; }
    [[nodiscard]] Json json() const noexcept SHEAF_LIFETIME_BOUND { return Json(text_); }
    Json operator[](std::string_view field) const& SHEAF_LIFETIME_BOUND { return json()[field]; }
    /// On a temporary, the Json has its own copy of the text.
    detail::HeldJson operator[](std::string_view field) const&& {
        const auto copy = detail::Text::copy(json()[field].text());
        return {Json(copy->view()), copy};
    }

    /// Compares the text.
    friend bool operator==(const Value&, const Value&) = default;

private:
    friend struct detail::StructureAccess;

    explicit Value(std::string text) noexcept : text_(std::move(text)) {}

    std::string text_ = "null";
};

}  // namespace sheaf
