#include "formats/csv_layout.hpp"

#include "formats/csv_record.hpp"
#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace sheaf::cli {
namespace {

/// What matters here of a row that is not blank.
struct RowShape {
    std::size_t offset = 0;
    std::size_t cells = 0;
    std::size_t filled = 0;
    std::size_t width = 0;
    bool has_key = false;
    bool is_comment = false;
    /// A quote that does not enclose a cell, which hints at the wrong delimiter.
    bool has_stray_quote = false;
};

/// The sample as one delimiter cuts it.
struct Candidate {
    [[nodiscard]] auto rank() const {
        return std::tuple(is_as_expected, has_columns, quotes_fit, fitting_rows);
    }

    CsvLayout layout;
    /// Whether the header has the key, or some row has as many cells as --columns names.
    bool is_as_expected = false;
    bool has_columns = false;
    bool quotes_fit = false;
    std::size_t fitting_rows = 0;
    bool header_is_clear = true;
};

std::vector<RowShape> shapes_of(std::string_view sample, bool is_all, char delimiter,
                                const RowOptions& options) {
    const std::string_view key = options.key;
    constexpr std::size_t enough_rows = 100;
    std::vector<RowShape> shapes;
    CsvRecord record;
    for (std::size_t at = 0; at < sample.size() && shapes.size() < enough_rows;) {
        const auto rest = sample.substr(at);
        record.scan(rest, is_all || shapes.empty(), delimiter,
                    options.quotes.value_or(Quotes::doubled));
        if (record.status == CsvRecord::Status::incomplete) {
            break;
        }
        if (record.status != CsvRecord::Status::complete) {
            record.size = std::min(rest.find_first_of("\r\n"), rest.size());
            record.cells = {{rest.substr(0, record.size), false}};
        }
        const auto is_key = [key](const CsvCell& cell) {
            return !key.empty() && equals_ignoring_case(trim(cell.raw), key);
        };
        const auto has_stray_quote = [](const CsvCell& cell) {
            return !cell.quoted && cell.raw.find('"') != std::string_view::npos;
        };
        if (record.filled() > 0) {
            shapes.push_back(
                {at, record.cells.size(), record.filled(), record.width(),
                 std::any_of(record.cells.begin(), record.cells.end(), is_key),
                 rest.starts_with('#'),
                 std::any_of(record.cells.begin(), record.cells.end(), has_stray_quote)});
        }
        at += record.size;
    }
    return shapes;
}

std::size_t usual_width(const std::vector<RowShape>& shapes) {
    std::map<std::size_t, std::size_t> counts;
    std::size_t usual = 0;
    for (const auto& shape : shapes) {
        const auto count = ++counts[shape.width];
        usual = count >= counts[usual] ? shape.width : usual;
    }
    return usual;
}

/// A row that names the key and is wider than all above it. The width keeps a cell of data, such
/// as Indonesia's code ID, from passing for the key's column.
const RowShape* header_by_key(const std::vector<RowShape>& shapes) {
    const auto usual = usual_width(shapes);
    const RowShape* header = nullptr;
    std::size_t widest = 0;
    for (const auto& shape : shapes) {
        if (shape.has_key && shape.filled > widest) {
            if (shape.width >= usual) {
                return &shape;
            }
            header = header == nullptr ? &shape : header;
        }
        widest = std::max(widest, shape.is_comment ? 0 : shape.filled);
    }
    return header;
}

Candidate try_delimiter(char delimiter, std::string_view sample, bool is_all,
                        const RowOptions& options) {
    Candidate candidate;
    candidate.layout.delimiter = delimiter;
    const auto shapes = shapes_of(sample, is_all, delimiter, options);
    if (shapes.empty()) {
        candidate.layout.header_offset = sample.size();
        return candidate;
    }

    const bool is_named = !options.columns.empty();
    const RowShape* header =
        options.header_line || is_named ? &shapes.front() : header_by_key(shapes);
    candidate.is_as_expected =
        is_named ? std::ranges::count(shapes, options.columns.size(), &RowShape::cells) > 0
                 : header != nullptr && header->has_key;
    if (header == nullptr) {
        // Without the key to go by, only a row of one cell is surely a title.
        const auto usual = usual_width(shapes);
        header = &*std::find_if(shapes.begin(), shapes.end(), [usual](const RowShape& shape) {
            return shape.filled > 1 || shape.width >= usual;
        });
        candidate.header_is_clear = header->width >= usual;
    }

    candidate.layout.header_offset = header->offset;
    candidate.layout.has_title = header != &shapes.front();
    candidate.has_columns = header->width > 1;
    candidate.quotes_fit = candidate.has_columns &&
                           std::none_of(shapes.begin(), shapes.end(), [](const RowShape& shape) {
                               return shape.has_stray_quote;
                           });
    for (const auto& shape : shapes) {
        const bool fits = shape.offset > header->offset && shape.cells == header->cells;
        candidate.fitting_rows += fits && candidate.has_columns ? 1 : 0;
    }
    return candidate;
}

/// The delimiter that a first line such as "sep=;" declares to spreadsheets.
std::optional<char> declared_delimiter(std::string_view first_line) {
    if (first_line.size() == 7 && first_line.front() == '"' && first_line.back() == '"') {
        first_line = first_line.substr(1, 5);
    }
    if (first_line.size() == 5 && equals_ignoring_case(first_line.substr(0, 4), "sep=") &&
        first_line[4] != '"' && static_cast<unsigned char>(first_line[4]) < 0x80) {
        return first_line[4];
    }
    return std::nullopt;
}

}  // namespace

CsvLayout detect_layout(std::string_view sample, bool is_all, const RowOptions& options) {
    const auto first_line = sample.substr(0, sample.find_first_of("\r\n"));
    const auto declared = declared_delimiter(first_line);
    const auto start = declared ? first_line.size() : 0;

    std::string delimiters = options.format == "tsv" ? "\t,;|" : ",;\t|";
    if (options.delimiter || declared) {
        delimiters.assign(1, options.delimiter ? *options.delimiter : *declared);
    }
    std::vector<Candidate> candidates;
    for (const char delimiter : delimiters) {
        candidates.push_back(try_delimiter(delimiter, sample.substr(start), is_all, options));
    }
    // Of candidates that rank alike, the first wins.
    const auto winner = std::ranges::max_element(candidates, {}, &Candidate::rank);
    const auto tied =
        std::ranges::find(winner + 1, candidates.end(), winner->rank(), &Candidate::rank);

    const auto& best = *winner;
    const bool named_tabs = options.format == "tsv" && best.layout.delimiter == '\t';
    if (tied != candidates.end() && best.has_columns && !named_tabs) {
        throw FatalError("the cells could be separated by " + excerpt({&best.layout.delimiter, 1}) +
                         " or by " + excerpt({&tied->layout.delimiter, 1}) +
                         "; say which with --delimiter");
    }
    if (!best.header_is_clear) {
        throw FatalError(
            "the first rows are narrower than the rest, so the header is unclear; give "
            "its line with --header-line");
    }
    auto layout = best.layout;
    layout.header_offset += start;
    return layout;
}

}  // namespace sheaf::cli
