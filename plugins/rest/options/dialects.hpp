// Dialects: presets of the public options, from config/dialects.
#pragma once

#include <sheaf/json.hpp>

#include <span>
#include <string>
#include <string_view>

namespace sheaf::rest {

struct Dialect {
    std::string_view name;
    /// A JSON object with `defaults`, and perhaps `headers`.
    std::string_view preset;
};

std::span<const Dialect> dialects() noexcept;

/// The dialect that the options name, or null.
const Dialect* dialect_of(Json options);

/// The options with their dialect's preset beneath them. Each option stays in its place, so an
/// error still points to the user's line.
std::string with_dialect(Json options);

/// An object as the lines of a YAML map, each behind `indent`.
std::string as_yaml(Json object, const std::string& indent);

}  // namespace sheaf::rest
