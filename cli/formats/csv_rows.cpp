#include "formats/csv_rows.hpp"

#include "formats/csv_columns.hpp"
#include "formats/csv_header.hpp"
#include "formats/csv_scanner.hpp"
#include "text/fatal_error.hpp"

#include <utility>

namespace sheaf::cli {
namespace {

class CsvReader final : public RowReader {
public:
    CsvReader(TextInput& input, RowOptions options)
        : options_(std::move(options)), scanner_(input, options_) {
        if (!options_.columns.empty() && !options_.header_line) {
            const auto end = find_line_break(input.text());
            use_named_columns(input.text().substr(0, end + 1));
            return;
        }
        Row header;
        if (!scanner_.next(header)) {
            if (options_.header_line) {
                throw FatalError("the file ends before the line that --header-line gives");
            }
            return;
        }
        if (!header.problem.empty()) {
            throw FatalError("line " + std::to_string(header.line) +
                             ", the header: " + header.problem);
        }
        if (!options_.columns.empty()) {
            use_named_columns(scanner_.text());
            return;
        }
        check_header(scanner_, header.line, options_);
        scanner_.set_columns(columns_.emplace(scanner_.record(), scanner_.text(), options_));
    }

    bool next(Row& row) override {
        while (columns_ && scanner_.next(row)) {
            auto& columns = *columns_;
            if (!row.problem.empty() || columns.convert(scanner_.record(), row)) {
                return true;
            }
            if (scanner_.look_ahead([&](const auto& record) { return columns.observe(record); })) {
                columns.finish_observing();
            }
        }
        return false;
    }

private:
    void use_named_columns(std::string_view first_line) {
        CsvRecord header;
        for (const auto& name : options_.columns) {
            header.cells.push_back({name, false});
        }
        scanner_.set_columns(columns_.emplace(header, first_line, options_));
    }

    RowOptions options_;
    CsvScanner scanner_;
    std::optional<CsvColumns> columns_;
};

}  // namespace

std::unique_ptr<RowReader> read_table(TextInput& input, RowOptions options) {
    return std::make_unique<CsvReader>(input, std::move(options));
}

}  // namespace sheaf::cli
