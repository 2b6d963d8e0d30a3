// The check that text passes on its way in.
#pragma once

#include <sheaf/error.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace sheaf::detail {

/// The deepest nesting that any limit may allow.
inline constexpr std::size_t max_json_depth = 10'000;

/// Of two members with one name, Sheaf and SQLite read the first, while JavaScript and PostgreSQL
/// read the last. So callers may not send such text; what a backend already holds stays readable.
enum class RepeatedNames : std::uint8_t { refuse, allow };

/// Why `text` is not one JSON value in UTF-8 (`bad_request`) within `max_depth` (`too_large`).
/// Numbers of any size pass. The message quotes nothing of the text.
std::optional<Error> check_json(std::string_view text, std::size_t max_depth = max_json_depth,
                                RepeatedNames repeated = RepeatedNames::refuse);

}  // namespace sheaf::detail
