// An argument's value as the options give it: JSON, in which a string such as "$key" is a
// placeholder.
#pragma once

#include <sheaf/sdk/option.hpp>

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::graphql {

/// JSON text for each placeholder that has a value, by its name without the "$".
using Bindings = std::map<std::string, std::string, std::less<>>;

class Pattern {
public:
    /// Is told each placeholder's name and its place, and may throw.
    using Visitor = std::function<void(const std::string&, const plugin::Option&)>;

    Pattern(const plugin::Option& option, const Visitor& visit);

    /// Leaves out a placeholder without a value, and a map or list that loses all it had.
    [[nodiscard]] std::optional<std::string> fill(const Bindings& bindings) const;
    [[nodiscard]] bool is_map() const noexcept { return kind_ == Kind::map; }

private:
    enum class Kind : std::uint8_t { literal, placeholder, map, list };

    Kind kind_ = Kind::literal;
    /// A literal's JSON, or a placeholder's name.
    std::string text_;
    /// In a map, the member's name and colon.
    std::string label_;
    std::vector<Pattern> parts_;
};

/// Appends `part` to JSON or GraphQL text that ends in an opening bracket or in an earlier part.
void append_part(std::string& out, std::string_view label, std::string_view part);

}  // namespace sheaf::graphql
