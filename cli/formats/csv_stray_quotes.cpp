#include "formats/csv_stray_quotes.hpp"

#include "text/text_input.hpp"

#include <algorithm>

namespace sheaf::cli {
namespace {

std::string_view without_line_end(std::string_view text) {
    text.remove_suffix(text.ends_with('\n') ? 1 : 0);
    text.remove_suffix(text.ends_with('\r') ? 1 : 0);
    return text;
}

bool is_fully_quoted(const CsvRecord& record) {
    return std::ranges::count(record.cells, true, &CsvCell::quoted) > 1 &&
           std::ranges::all_of(record.cells,
                               [](const CsvCell& cell) { return cell.quoted || cell.raw.empty(); });
}

/// In prose a space follows each comma, and only a writer that quotes doubles its quotes.
bool passes_for_row(std::string_view line, char delimiter, std::size_t columns, bool spaced) {
    std::size_t cells = 1;
    bool is_prose = !spaced && delimiter != '\t';
    for (auto at = line.find(delimiter); at != std::string_view::npos;
         at = line.find(delimiter, at + 1)) {
        ++cells;
        is_prose = is_prose && line.substr(at + 1).starts_with(' ');
    }
    return !line.empty() && cells == columns && (cells == 1 || !is_prose) &&
           line.find("\"\"") == std::string_view::npos;
}

}  // namespace

bool spans_lines(std::string_view text) {
    return find_line_break(without_line_end(text)) != std::string_view::npos;
}

RowLikeness likeness_to_rows(const CsvRecord& record, std::string_view text, char delimiter,
                             std::size_t columns, bool spaced) {
    const auto could_join_rows = [&](const CsvCell& cell) {
        return find_line_break(cell.raw) != std::string_view::npos &&
               (columns == 1 || cell.raw.find(delimiter) != std::string_view::npos);
    };
    if (is_fully_quoted(record) || std::ranges::none_of(record.cells, could_join_rows)) {
        return RowLikeness::none;
    }
    text = without_line_end(text);
    auto end = find_line_break(text);
    const bool first = passes_for_row(text.substr(0, end), delimiter, columns, spaced);
    bool last = false;
    bool later = false;
    while (end != std::string_view::npos) {
        text.remove_prefix(end + 1);
        end = find_line_break(text);
        const auto line = text.substr(0, end);
        last = passes_for_row(line, delimiter, columns, spaced);
        // A line of a letter, or of JSON, often ends in a comma.
        later = later || (last && !line.ends_with(','));
    }
    // With one column every line passes, which proves nothing.
    if (first && last && columns > 1) {
        return RowLikeness::strong;
    }
    return later ? RowLikeness::weak : RowLikeness::none;
}

}  // namespace sheaf::cli
