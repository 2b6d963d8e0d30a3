#include "formats/number_cells.hpp"

#include "formats/json_syntax.hpp"
#include "text/spelling.hpp"

#include <algorithm>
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

bool is_json_number(std::string_view text) {
    // Most numbers are plain integers, which need no parser.
    if (!text.empty() && text.front() != '0' && std::ranges::all_of(text, is_digit)) {
        return true;
    }
    return !text.empty() && (is_digit(text.front()) || text.front() == '-') &&
           is_digit(text.back()) && !find_syntax_error(text);
}

/// For a JSON number.
NumberForm form_of_plain_number(std::string_view text) {
    text.remove_prefix(text.starts_with('-') ? 1 : 0);
    const auto dot = text.find('.');
    if (dot == std::string_view::npos) {
        return NumberForm::whole;
    }
    const bool may_be_group = dot <= 3 && text.front() != '0' && text.size() == dot + 4 &&
                              std::ranges::all_of(text.substr(dot + 1), is_digit);
    return may_be_group ? NumberForm::dot_or_group : NumberForm::plain_point;
}

}  // namespace

std::string_view number_text(std::string_view cell, bool leniently, std::string& scratch) {
    constexpr std::string_view minus_sign = "\xE2\x88\x92";
    const auto text = trim(cell);
    const auto is_mark = [](char c) { return c == '.' || c == ','; };
    const bool has_minus_sign = text.starts_with(minus_sign);
    const bool negative = has_minus_sign || text.starts_with('-');
    const bool has_sign = negative || (leniently && text.starts_with('+'));
    const auto unsigned_text = text.substr(has_minus_sign ? minus_sign.size() : has_sign ? 1 : 0);

    auto digits = unsigned_text;
    while (leniently && digits.size() > 1 && digits[0] == '0' && is_digit(digits[1])) {
        digits.remove_prefix(1);
    }
    if (leniently && digits.size() > 1 && digits.back() == '.' &&
        std::all_of(digits.begin(), digits.end() - 1, is_digit)) {
        digits.remove_suffix(1);
    }
    const bool lacks_zero = leniently && !digits.empty() && is_mark(digits.front());
    if (!negative && !lacks_zero) {
        return digits.starts_with('-') ? text : digits;
    }
    scratch.assign(negative ? "-" : "").append(lacks_zero ? "0" : "").append(digits);
    return scratch;
}

NumberForm form_of_number(std::string_view text) {
    if (text.empty() || !is_digit(text.back()) || !(is_digit(text[0]) || text[0] == '-')) {
        return NumberForm::none;
    }
    if (is_json_number(text)) {
        return form_of_plain_number(text);
    }
    const bool with_point = read_number(text, '.').has_value();
    const bool with_comma = read_number(text, ',').has_value();
    if (!with_point && !with_comma) {
        return NumberForm::none;
    }
    if (text.find(',') == std::string_view::npos) {
        return with_point ? NumberForm::spaced : NumberForm::dotted;
    }
    if (with_point && with_comma) {
        return NumberForm::comma_or_group;
    }
    return with_point ? NumberForm::point : NumberForm::comma;
}

bool append_number(std::string& out, std::string_view text, char decimal) {
    if (decimal == '.' && is_json_number(text)) {
        out += text;
        return true;
    }
    const auto number = read_number(text, decimal);
    out += number.value_or("");
    return number.has_value();
}

void DecimalMarks::add(NumberForm form) {
    point = point || form == NumberForm::plain_point || form == NumberForm::point;
    comma = comma || form == NumberForm::comma;
    dotted = dotted || form == NumberForm::dotted;
}

}  // namespace sheaf::cli
