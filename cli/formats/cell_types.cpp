#include "formats/cell_types.hpp"

#include "formats/json_syntax.hpp"
#include "formats/number_cells.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <initializer_list>

namespace sheaf::cli {
namespace {

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(words,
                               [text](auto word) { return equals_ignoring_case(text, word); });
}

/// Databases write NULL and \N. Where text is usual, those may be someone's name.
bool means_null(std::string_view trimmed, CellType type) {
    switch (type) {
        case CellType::text: return false;
        case CellType::text_or_number:
            return trimmed == "null" || trimmed == "NULL" || trimmed == "\\N";
        case CellType::guessed: return trimmed.empty() || trimmed == "null";
        default: return is_one_of(trimmed, {"", "null", "\\N"});
    }
}

std::string append_boolean(std::string& out, std::string_view text) {
    if (is_one_of(text, {"true", "t", "yes", "y", "on", "1"})) {
        out += "true";
    } else if (is_one_of(text, {"false", "f", "no", "n", "off", "0"})) {
        out += "false";
    } else {
        return "it is neither true nor false";
    }
    return {};
}

}  // namespace

CellType cell_type_of(DeclaredColumn::Type type) {
    switch (type) {
        case DeclaredColumn::Type::string: return CellType::text;
        case DeclaredColumn::Type::number: return CellType::number;
        case DeclaredColumn::Type::boolean: return CellType::boolean;
        case DeclaredColumn::Type::json: return CellType::json;
        default: return CellType::text_or_number;
    }
}

std::string append_cell(std::string& out, std::string_view cell, CellType type) {
    const auto text = trim(cell);
    if (means_null(text, type)) {
        out += "null";
        return {};
    }
    if (type == CellType::number && is_one_of(text, {"true", "false"})) {
        out += equals_ignoring_case(text, "true") ? '1' : '0';
        return {};
    }
    const bool is_json = type == CellType::json;
    if (type == CellType::boolean ||
        ((is_json || type == CellType::guessed) && is_one_of(text, {"true", "false"}))) {
        return append_boolean(out, text);
    }

    const bool is_nested = text.starts_with('[') || text.starts_with('{');
    if ((is_json || (is_nested && type == CellType::guessed)) && !find_syntax_error(text)) {
        append_on_one_line(out, text);
    } else if (is_json && (is_nested || text.starts_with('"'))) {
        return json_problem(text);
    } else {
        append_string(out, cell);
    }
    return {};
}

bool stays_text(std::string_view text, CellType type) {
    if (type != CellType::text_or_number && type != CellType::number) {
        return type == CellType::text;
    }
    std::string scratch;
    return !means_null(trim(text), type) &&
           (type != CellType::number || !is_one_of(trim(text), {"true", "false"})) &&
           form_of_number(number_text(text, type == CellType::number, scratch)) == NumberForm::none;
}

}  // namespace sheaf::cli
