// Numbers as people write them, with either decimal mark and perhaps with groups of thousands.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::cli {

/// What a cell says of its decimal mark.
enum class NumberForm : std::uint8_t {
    /// No number with either mark.
    none,
    /// 12, 1e3
    whole,
    /// 2.5, as in JSON
    plain_point,
    /// 1,234.5
    point,
    /// 2,5 and 1.234,5
    comma,
    /// 53.388
    dot_or_group,
    /// 1,250
    comma_or_group,
    /// 1.234.567, which may also be an address or a version.
    dotted,
    /// 1 234 and 1'234.5, which may also be a code or a telephone number.
    spaced,
};

/// The cell without spaces around it, and with a hyphen for a minus sign. With `leniently`, +47,
/// 007, .5 and 5. are also rewritten as JSON has them. The result may lie in `scratch`.
std::string_view number_text(std::string_view cell, bool leniently, std::string& scratch);

/// Both take the result of `number_text`.
NumberForm form_of_number(std::string_view text);
/// Appends the number as JSON, digit for digit. False if it is none with that decimal mark.
bool append_number(std::string& out, std::string_view text, char decimal);

/// What the cells of one column have shown of its decimal mark.
struct DecimalMarks {
    void add(NumberForm form);
    [[nodiscard]] bool any() const { return point || comma; }
    /// Nothing if it has shown neither, or both.
    [[nodiscard]] std::optional<char> mark() const {
        return point == comma ? std::nullopt : std::optional(point ? '.' : ',');
    }

    bool point = false;
    bool comma = false;
    bool dotted = false;
};

}  // namespace sheaf::cli
