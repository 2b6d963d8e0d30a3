#include "formats/csv_scanner.hpp"

#include "formats/csv_layout.hpp"
#include "formats/csv_stray_quotes.hpp"
#include "text/fatal_error.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::cli {
namespace {

bool has_backslash_escape(std::string_view text) {
    for (auto at = text.find('\\'); at < text.size() - 1; at = text.find('\\', at + 1)) {
        if (text[at + 1] == '"' || text[at + 1] == '\\') {
            return true;
        }
    }
    return false;
}

bool has_doubled_quote(const CsvRecord& record) {
    return std::ranges::any_of(record.cells, [](const CsvCell& cell) {
        return cell.quoted && cell.raw.find('"') != std::string_view::npos;
    });
}

}  // namespace

CsvScanner::CsvScanner(TextInput& input, const RowOptions& options)
    : input_(input), options_(options), quotes_(options.quotes) {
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

bool CsvScanner::next(Row& row) {
    for (pass_record(); has_text(); pass_record()) {
        row.line = line_;
        row.json = {};
        row.problem.clear();
        scan(quotes_.value_or(Quotes::doubled));
        auto text = input_.text().substr(0, record_.size);
        const bool has_quotes = text.find('"') != std::string_view::npos;
        if (has_quotes && !quotes_ && has_backslash_escape(text)) {
            settle_quotes();
            continue;
        }
        if (record_.status != CsvRecord::Status::complete) {
            row.problem = describe_problem();
            recover();
            return true;
        }

        text_ = text;
        const bool has_lines = has_quotes && spans_lines(text_);
        breaks_ = has_lines ? count_line_breaks(text_) : 1;
        if (has_lines && !check_lines(row)) {
            repeat();
            recover();
            return true;
        }
        if (!is_utf8(text_)) {
            row.problem = not_utf8;
        }
        // A lone "" is how a table of one column writes an empty cell.
        if (record_.width() > 0 || (columns_ != nullptr && has_quotes && options_.bare_values &&
                                    record_.cells.size() == 1)) {
            input_.expect_row(options_.max_bytes);
            return true;
        }
    }
    return false;
}

void CsvScanner::repeat() {
    text_ = {};
    breaks_ = 0;
}

void CsvScanner::pass_record() {
    input_.consume(text_.size());
    consumed_ += text_.size();
    line_ += breaks_;
    repeat();
}

bool CsvScanner::look_ahead(const std::function<bool(const CsvRecord&)>& wants_more) {
    bool ran_out = true;
    run_ahead([&](CsvScanner& ahead) {
        for (Row row; ran_out && ahead.next(row);) {
            ran_out = !row.problem.empty() || wants_more(ahead.record());
        }
    });
    return ran_out;
}

void CsvScanner::run_ahead(const std::function<void(CsvScanner&)>& read) {
    repeat();
    auto ahead = *this;
    ahead.quotes_ = quotes_.value_or(Quotes::doubled);
    ahead.noted_lines_ = true;
    input_.look_ahead(options_.make_spool(), [&] { read(ahead); });
}

void CsvScanner::scan(Quotes quotes) {
    for (;;) {
        const auto text = input_.text();
        const bool cut = text.size() > options_.max_bytes;
        record_.scan(text.substr(0, options_.max_bytes), input_.ended() && !cut, delimiter_,
                     quotes);
        if (record_.status != CsvRecord::Status::incomplete || cut) {
            return;
        }
        input_.fill_to(std::min(2 * text.size(), options_.max_bytes) + 1);
    }
}

bool CsvScanner::record_fits() const {
    return record_.status == CsvRecord::Status::complete &&
           (columns_ == nullptr || columns_->fits(record_));
}

void CsvScanner::settle_quotes() {
    auto found = Quotes::doubled;
    run_ahead([&found](CsvScanner& ahead) {
        for (Row row; ahead.has_text(); ahead.pass_record()) {
            ahead.scan(Quotes::doubled);
            const bool fits_doubled = ahead.record_fits();
            if (has_backslash_escape(ahead.input_.text().substr(0, ahead.record_.size))) {
                ahead.scan(Quotes::backslash);
                if (!fits_doubled || !ahead.record_fits()) {
                    found = ahead.record_fits() ? Quotes::backslash : Quotes::doubled;
                    return;
                }
            } else if (fits_doubled && has_doubled_quote(ahead.record_)) {
                return;
            }
            if (ahead.record_.width() == 0) {
                ahead.skip_line();
            } else {
                ahead.next(row);
            }
        }
    });
    quotes_ = found;
    if (found == Quotes::backslash) {
        options_.on_assumption(
            "a backslash is taken to escape a quote or a backslash; --quotes overrules that");
    }
}

bool CsvScanner::check_lines(Row& row) {
    if (columns_ == nullptr || options_.quotes) {
        return true;
    }
    const auto likeness = likeness_to_rows(record_, text_, delimiter_, columns_->size(),
                                           columns_->has_spaces_after_delimiters());
    if (likeness == RowLikeness::none) {
        return true;
    }
    if (!columns_->fits(record_)) {
        row.problem =
            "a quoted cell is not closed on its line; if quotes are plain text in this "
            "file, say --quotes none";
        return false;
    }
    const bool has_end = text_.ends_with('\n') || text_.ends_with('\r');
    const auto span = "a quoted cell runs from line " + std::to_string(line_) + " to line " +
                      std::to_string(line_ + breaks_ - (has_end ? 1 : 0));
    if (likeness == RowLikeness::strong) {
        row.problem = span +
                      ", but these lines also look like rows with stray quotes, so none was "
                      "stored; say --quotes none for separate rows, or --quotes double for one";
    } else if (!std::exchange(noted_lines_, true)) {
        options_.on_assumption(span +
                               "; if such lines are rows with stray quotes, say --quotes none");
    }
    return true;
}

std::string CsvScanner::describe_problem() const {
    const std::string hint = "; see --quotes if the file has other rules for quotes";
    switch (record_.status) {
        case CsvRecord::Status::unclosed_quote: return "a quote is never closed" + hint;
        case CsvRecord::Status::text_after_quote:
            return "a quoted cell is not closed, or has a quote inside that is not doubled" + hint;
        case CsvRecord::Status::too_many_cells:
            return "it has more than " + std::to_string(CsvRecord::max_cells) + " cells";
        default: return "a quote is never closed, or " + too_long_message(options_.max_bytes);
    }
}

/// Goes on at the next line, so that a stray quote costs one row and not all that it swallowed.
/// That reads text twice, and the budget keeps it from taking quadratic time.
void CsvScanner::recover() {
    rescanned_ += record_.size;
    if (rescanned_ / 8 > consumed_ + options_.max_bytes) {
        throw FatalError("line " + std::to_string(line_) +
                         ": too many quotes are unbalanced to tell where rows end; the rest of "
                         "the file was not read");
    }
    skip_line();
}

void CsvScanner::skip_line() {
    while (has_text()) {
        const auto text = input_.text();
        const auto end = find_line_break(text);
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

bool CsvScanner::has_text() {
    input_.fill_to(1);
    return !input_.text().empty();
}

}  // namespace sheaf::cli
