// The files of `sheaf import`, CSV above all, and the tables that `sheaf export` writes.
// An input's first byte chooses the flags.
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

cli::RowOptions options_of(unsigned flags) {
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
    rows_of(bytes, options_of(data[0]));
    if (cli::is_utf8(bytes)) {
        check_cell(bytes, (data[0] & 1U) != 0 ? '\t' : ',');
        check_time(bytes);
    }
    return 0;
}
