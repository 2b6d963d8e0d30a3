#include "formats/cell_types.hpp"

#include "formats/json_syntax.hpp"
#include "text/spelling.hpp"

#include <array>

namespace sheaf::cli {
namespace {

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/// Takes a mark between groups of thousands off the front of `rest`, if three digits follow it.
bool take_group_mark(std::string_view& rest, char decimal) {
    // After the space and the apostrophe come the no-break space and its narrow form.
    const auto marks = std::to_array<std::string_view>(
        {decimal == '.' ? "," : ".", " ", "'", "\xC2\xA0", "\xE2\x80\xAF"});
    for (const auto mark : marks) {
        if (rest.starts_with(mark)) {
            const auto group = rest.substr(mark.size());
            if (std::min(group.find_first_not_of("0123456789"), group.size()) == 3) {
                rest = group;
                return true;
            }
        }
    }
    return false;
}

/// A number with that decimal mark, and perhaps with groups of thousands, as JSON writes it.
std::optional<std::string> read_number(std::string_view rest, char decimal) {
    std::string number = rest.starts_with('-') ? "-" : "";
    rest.remove_prefix(number.size());
    const auto lead = std::min(rest.find_first_not_of("0123456789"), rest.size());
    if (lead == 0) {
        return std::nullopt;
    }
    number += rest.substr(0, lead);
    rest.remove_prefix(lead);
    while (lead <= 3 && take_group_mark(rest, decimal)) {
        number += rest.substr(0, 3);
        rest.remove_prefix(3);
    }
    if (rest.starts_with(decimal)) {
        number += '.';
        rest.remove_prefix(1);
    } else if (!rest.empty() && rest.front() != 'e' && rest.front() != 'E') {
        return std::nullopt;
    }
    number += rest;
    if (!is_digit(number.back()) || find_syntax_error(number)) {
        return std::nullopt;
    }
    return number;
}

}  // namespace

bool append_typed(std::string& out, std::string_view cell, std::optional<char> decimal) {
    constexpr std::string_view minus_sign = "\xE2\x88\x92";
    auto text = trim(cell);
    std::string with_hyphen;
    if (text.starts_with(minus_sign)) {
        with_hyphen = '-' + std::string(text.substr(minus_sign.size()));
        text = with_hyphen;
    }
    if (text.empty() || text == "null") {
        out += "null";
        return true;
    }
    if (equals_ignoring_case(text, "true") || equals_ignoring_case(text, "false")) {
        out += lower_case(text);
        return true;
    }

    const bool is_numeric = is_digit(text.front()) || text.front() == '-';
    const bool is_nested = text.front() == '[' || text.front() == '{';
    if ((is_nested || (is_numeric && decimal != ',')) && !find_syntax_error(text)) {
        append_on_one_line(out, text);
        return true;
    }
    if (is_numeric && decimal) {
        if (const auto number = read_number(text, *decimal)) {
            out += *number;
            return true;
        }
    } else if (is_numeric && text.find(',') != std::string_view::npos &&
               (read_number(text, '.') || read_number(text, ','))) {
        return false;
    }
    append_string(out, cell);
    return true;
}

}  // namespace sheaf::cli
