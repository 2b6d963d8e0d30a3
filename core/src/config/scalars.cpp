#include "config/scalars.hpp"

#include "json/check.hpp"
#include "json/number.hpp"

#include <sheaf/sdk/from_chars.hpp>
#include <sheaf/sdk/quantity.hpp>

#include <cmath>

namespace sheaf::detail {
namespace {

std::optional<std::string> integer_json(std::optional<std::int64_t> value) {
    return value ? std::optional(std::to_string(*value)) : std::nullopt;
}

}  // namespace

std::optional<std::string> read_boolean(std::string_view text) {
    const auto word = ascii_lower_case(text);
    if (word == "true" || word == "yes" || word == "on") {
        return "true";
    }
    if (word == "false" || word == "no" || word == "off") {
        return "false";
    }
    return std::nullopt;
}

std::optional<std::string> read_integer(std::string_view text) {
    return integer_json(parse_integer(text));
}

std::optional<std::string> read_number(std::string_view text) {
    if (auto integer = read_integer(text)) {
        return integer;
    }
    text.remove_prefix(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
    double value = 0;
    const char* end = text.data() + text.size();
    const auto [stop, error] = sheaf::detail::from_chars(text.data(), end, value);
    if (error != std::errc{} || stop != end || !std::isfinite(value)) {
        return std::nullopt;
    }
    return check_json(text) ? number_text(value) : std::string(text);
}

std::optional<std::string> read_duration(std::string_view text) {
    return integer_json(parse_duration(text));
}

std::optional<std::string> read_size(std::string_view text) {
    return integer_json(parse_size(text));
}

}  // namespace sheaf::detail
