#include "formats/csv_header.hpp"

#include "formats/number_cells.hpp"
#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace sheaf::cli {
namespace {

using Cells = std::vector<std::string>;

Cells trimmed_cells(const CsvRecord& record) {
    Cells cells;
    for (const auto& cell : record.cells) {
        cells.emplace_back(trim(cell.raw));
    }
    return cells;
}

bool is_known_name(std::string_view cell, const RowOptions& options) {
    const auto is = [cell](std::string_view name) { return equals_ignoring_case(cell, name); };
    return !cell.empty() && (is(options.key) || (options.bare_values && is("value")) ||
                             std::ranges::any_of(options.declared, is, &DeclaredColumn::name));
}

/// Years and dates often name columns too.
bool is_time(std::string_view cell) {
    const bool is_year = cell.size() == 4 && (cell.starts_with("19") || cell.starts_with("20"));
    return is_year ? cell.find_first_not_of("0123456789") == std::string_view::npos
                   : cell.size() >= 6 && cell[0] >= '0' && cell[0] <= '9' &&
                         cell.find_first_not_of("0123456789-/.:+ TZ") == std::string_view::npos &&
                         form_of_number(cell) == NumberForm::none;
}

/// `below` is the cell under it, or empty.
bool looks_like_data(std::string_view cell, std::string_view below) {
    if (is_time(cell)) {
        return is_time(below);
    }
    std::string scratch;
    const auto at_sign = cell.find('@', 1);
    return form_of_number(number_text(cell, true, scratch)) != NumberForm::none ||
           equals_ignoring_case(cell, "true") || equals_ignoring_case(cell, "false") ||
           cell.starts_with("https://") || cell.starts_with("http://") ||
           (cell.find('.', at_sign) != std::string_view::npos && at_sign < cell.size() &&
            below.find('@') != std::string_view::npos) ||
           (!cell.empty() && cell == below);
}

}  // namespace

void check_header(CsvScanner& scanner, std::size_t line, const RowOptions& options) {
    const auto header = trimmed_cells(scanner.record());
    if (options.header_line || options.key_required ||
        std::ranges::any_of(header,
                            [&](const auto& cell) { return is_known_name(cell, options); })) {
        return;
    }
    Cells below;
    scanner.look_ahead([&](const CsvRecord& record) {
        below = trimmed_cells(record);
        return below == header;
    });
    below.resize(below == header ? 0 : below.size());
    below.resize(header.size());
    Row row;
    scanner.next(row);

    const auto number = std::to_string(line);
    const auto advice = "name the columns with --columns NAME,... if the file has no header";
    if (!options.declared.empty()) {
        throw FatalError("line " + number + " names no column of the collection; " + advice);
    }
    for (std::size_t i = 0; i < header.size(); ++i) {
        if (looks_like_data(header[i], below[i])) {
            throw FatalError(
                fmt::format("line {0} has the cell {1}, so it looks like a row and not like a "
                            "header; {2}, or else say --header-line {0}",
                            line, excerpt(header[i]), advice));
        }
    }
    options.on_assumption("line " + number + ", which starts with " + excerpt(header.front()) +
                          ", is taken as the header; " + advice);
}

}  // namespace sheaf::cli
