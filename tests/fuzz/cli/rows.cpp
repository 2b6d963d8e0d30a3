// The files of `sheaf import`, CSV above all, and the tables that `sheaf export` writes.
// An input's first byte chooses the flags, and its size the quotes and the columns.
#include "formats/rows.hpp"
#include "formats/csv_record.hpp"
#include "formats/csv_writer.hpp"
#include "formats/timestamp.hpp"
#include "fuzz/cli/invariants.hpp"
#include "text/fatal_error.hpp"

#include <array>
#include <vector>

namespace {

using namespace sheaf;
using fuzz::require;

std::vector<cli::DeclaredColumn> declared_columns(std::size_t choice) {
    const auto type = [choice](std::size_t shift) {
        return static_cast<cli::DeclaredColumn::Type>((choice + shift) % 5);
    };
    return {
        {"id", type(0), false, {}}, {"a", type(1), choice % 2 == 0, {}}, {"b", type(2), true, {}}};
}

cli::RowOptions options_of(unsigned flags, std::size_t size) {
    constexpr std::array formats{"csv", "", "json", "tsv"};
    cli::RowOptions options;
    options.format = formats[flags & 3U];
    options.max_bytes = 300;
    options.types = (flags & 4U) != 0;
    if ((flags & 8U) != 0) {
        options.decimal = (flags & 16U) != 0 ? ',' : '.';
    }
    options.bare_values = (flags & 32U) == 0;
    options.key = options.key_field = options.bare_values ? "" : "id";
    options.maps = !options.bare_values && (flags & 64U) == 0;
    if ((flags & 128U) != 0) {
        options.header_line = 2;
    }
    if (size % 7 < 3) {
        options.quotes = static_cast<cli::Quotes>(size % 7);
    }
    if (size % 3 == 0) {
        options.declared = declared_columns(size);
    }
    if (size % 11 == 0) {
        options.columns = {"id", "a"};
    }
    return options;
}

std::vector<std::string> rows_of(std::string_view bytes, const cli::RowOptions& options) {
    cli::MemorySource source(bytes);
    cli::TextInput input(source);
    std::vector<std::string> rows;
    try {
        const auto reader = cli::open_rows(input, options);
        std::size_t line = 1;
        for (cli::Row row; reader->next(row); line = row.line) {
            require(row.line >= line && row.line <= bytes.size() + 1,
                    "a row's line is in the file");
            if (row.problem.empty()) {
                require(fuzz::is_json(row.json), "a good row is JSON");
                rows.emplace_back(row.json);
            }
        }
    } catch (const cli::FatalError& error) {
        require(*error.what() != '\0', "a refusal has a message");
    }
    return rows;
}

/// Any text, written as a cell, cannot run as a formula and is read back as it was.
void check_cell(std::string_view text, char delimiter) {
    const auto row = R"({"id":"k","a":)" + sheaf::quote(text) + "}";
    cli::CsvWriter writer(delimiter);
    writer.add_column("id");
    writer.add_column("a");
    const auto line = writer.row(Json(row));

    cli::CsvRecord record;
    record.scan(line, true, delimiter);
    require(record.cells.size() == 2, "a text stays one cell");
    const auto start = record.cells[1].raw.substr(0, 1);
    require(start.find_first_of("=+-@\t\r") == std::string_view::npos, "no cell is a formula");

    const auto rows = rows_of(writer.header() + '\n' + line + '\n',
                              {.format = "csv", .key = "id", .key_field = "id"});
    require(rows.size() == 1 && Json(rows[0])["a"].string() == text,
            "a cell survives a round trip");
}

/// The same in declared columns of any type, and as the key.
void check_declared_cells(std::string_view text, char delimiter) {
    std::string value;
    cli::append_string(value, text);
    const auto row =
        R"({"id":)" + (text.size() % 3 == 0 ? value : "7") + R"(,"a":)" + value + R"(,"b":53.388})";
    const auto declared = declared_columns(text.size());
    cli::CsvWriter writer(delimiter, declared, "id");
    writer.add_columns_for(Json(row));
    const auto rows =
        rows_of(writer.header() + '\n' + writer.row(Json(row)) + '\n',
                {.format = "csv", .key = "id", .key_field = "id", .declared = declared});
    require(rows == std::vector{row}, "a row survives a round trip through declared columns");
}

void check_time(std::string_view text) {
    std::string written;
    Timestamp time;
    try {
        time = cli::parse_time(text, true);
        written = cli::format_time(time);
    } catch (const Error& error) {
        fuzz::check_rejection(error);
        return;
    }
    require(cli::parse_time(written, false) == time, "a time survives a round trip");
}

}  // namespace

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size == 0) {
        return 0;
    }
    const auto bytes = fuzz::text_of(data + 1, size - 1);
    rows_of(bytes, options_of(data[0], size));
    if (cli::is_utf8(bytes)) {
        check_cell(bytes, (data[0] & 1U) != 0 ? '\t' : ',');
        check_declared_cells(bytes, (data[0] & 1U) != 0 ? '\t' : ',');
        check_time(bytes);
    }
    return 0;
}
