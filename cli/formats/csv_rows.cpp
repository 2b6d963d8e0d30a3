#include "formats/csv_rows.hpp"

#include "formats/csv_columns.hpp"
#include "formats/csv_layout.hpp"
#include "formats/csv_record.hpp"
#include "text/fatal_error.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::cli {
namespace {

class CsvReader final : public RowReader {
public:
    CsvReader(TextInput& input, RowOptions options) : input_(input), options_(std::move(options)) {
        find_header();
        Row header;
        if (!next_record(header)) {
            if (options_.header_line) {
                throw FatalError("the file ends before the line that --header-line gives");
            }
            return;
        }
        if (!header.problem.empty()) {
            throw FatalError("line " + std::to_string(header.line) +
                             ", the header: " + header.problem);
        }
        columns_.emplace(record_, text_, options_);
    }

    bool next(Row& row) override {
        if (!next_record(row)) {
            return false;
        }
        if (row.problem.empty()) {
            columns_->convert(record_, row);
        }
        return true;
    }

private:
    void find_header() {
        constexpr std::size_t sample_size = std::size_t{256} << 10U;
        while (line_ < options_.header_line.value_or(0) && has_text()) {
            skip_line();
        }
        input_.fill_to(sample_size + 1);
        const auto sample = input_.text().substr(0, sample_size);
        const auto layout = detect_layout(sample, input_.text().size() <= sample_size, options_);
        delimiter_ = layout.delimiter;
        line_ += count_line_breaks(sample.substr(0, layout.header_offset));
        input_.consume(layout.header_offset);
        if (layout.has_title) {
            options_.on_assumption("line " + std::to_string(line_) +
                                   " is taken as the header, and what is above it is left out");
        }
    }

    /// Scans the next record that is not blank.
    bool next_record(Row& row) {
        while (has_text()) {
            row.line = line_;
            row.json = {};
            row.problem.clear();
            scan();
            if (record_.status != CsvRecord::Status::complete) {
                row.problem = describe_problem();
                recover();
                return true;
            }

            text_ = input_.text().substr(0, record_.size);
            input_.consume(record_.size);
            consumed_ += record_.size;
            const bool has_quotes = text_.find('"') != std::string_view::npos;
            line_ += has_quotes ? count_line_breaks(text_) : 1;
            if (!is_utf8(text_)) {
                row.problem = not_utf8;
            }
            // A lone "" is how a table of one column writes an empty cell.
            if (record_.width() > 0 ||
                (columns_ && has_quotes && options_.bare_values && record_.cells.size() == 1)) {
                input_.expect_row(options_.max_bytes);
                return true;
            }
        }
        return false;
    }

    /// Leaves the record incomplete only if it is too long.
    void scan() {
        for (;;) {
            const auto text = input_.text();
            const bool cut = text.size() > options_.max_bytes;
            record_.scan(text.substr(0, options_.max_bytes), input_.ended() && !cut, delimiter_);
            if (record_.status != CsvRecord::Status::incomplete || cut) {
                return;
            }
            input_.fill_to(std::min(2 * text.size(), options_.max_bytes) + 1);
        }
    }

    [[nodiscard]] std::string describe_problem() const {
        switch (record_.status) {
            case CsvRecord::Status::unclosed_quote: return "a quote is never closed";
            case CsvRecord::Status::text_after_quote:
                return "a quoted cell is not closed, or has a quote inside that is not doubled";
            case CsvRecord::Status::too_many_cells:
                return "it has more than " + std::to_string(CsvRecord::max_cells) + " cells";
            default: return "a quote is never closed, or " + too_long_message(options_.max_bytes);
        }
    }

    /// Goes on at the next line, so that a stray quote costs one row and not all that it swallowed.
    /// That reads text twice, and the budget keeps it from taking quadratic time.
    void recover() {
        rescanned_ += record_.size;
        if (rescanned_ / 8 > consumed_ + options_.max_bytes) {
            throw FatalError("line " + std::to_string(line_) +
                             ": too many quotes are unbalanced to tell where rows end; the rest of "
                             "the file was not read");
        }
        skip_line();
    }

    void skip_line() {
        while (has_text()) {
            const auto text = input_.text();
            const auto end = text.find_first_of("\r\n");
            const auto size = end == std::string_view::npos ? text.size() : end + 1;
            const bool is_cr = text[size - 1] == '\r';
            input_.consume(size);
            consumed_ += size;
            if (end != std::string_view::npos) {
                input_.consume(is_cr && has_text() && input_.text().front() == '\n' ? 1 : 0);
                break;
            }
        }
        ++line_;
    }

    bool has_text() {
        input_.fill_to(1);
        return !input_.text().empty();
    }

    TextInput& input_;
    RowOptions options_;
    char delimiter_ = ',';
    std::optional<CsvColumns> columns_;
    CsvRecord record_;
    std::string_view text_;
    std::size_t line_ = 1;
    std::size_t consumed_ = 0;
    std::size_t rescanned_ = 0;
};

}  // namespace

std::unique_ptr<RowReader> read_table(TextInput& input, RowOptions options) {
    return std::make_unique<CsvReader>(input, std::move(options));
}

}  // namespace sheaf::cli
