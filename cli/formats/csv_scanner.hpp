// Cutting a table into records, so that a stray quote never joins rows or hides them.
#pragma once

#include "formats/csv_columns.hpp"
#include "formats/csv_record.hpp"
#include "formats/rows.hpp"

namespace sheaf::cli {

/// Members throw FatalError. What it is given must outlive it.
class CsvScanner {
public:
    /// Detects the layout, and steps over what stands above the header.
    CsvScanner(TextInput& input, const RowOptions& options);

    /// From now on, it is known what a row looks like.
    void set_columns(const CsvColumns& columns) { columns_ = &columns; }

    /// Steps to the next record that is not blank, and sets the row's line and any problem.
    bool next(Row& row);
    /// Makes `next` give the record again.
    void repeat();
    /// Shows `wants_more` the good records from the present one on, and then repeats that one.
    /// Returns whether they ran out.
    bool look_ahead(const std::function<bool(const CsvRecord&)>& wants_more);

    /// Both are valid until another member is called.
    [[nodiscard]] const CsvRecord& record() const { return record_; }
    [[nodiscard]] std::string_view text() const { return text_; }

private:
    /// Reads ahead with a copy that takes quotes as they have been settled so far, in silence.
    void run_ahead(const std::function<void(CsvScanner&)>& read);
    /// Leaves the record incomplete only if it is too long.
    void scan(Quotes quotes);
    [[nodiscard]] bool record_fits() const;
    /// Reads ahead to the first record that only one way of escaping quotes explains.
    void settle_quotes();
    /// Sets the row's problem if the record's lines may be rows. False if they surely are.
    bool check_lines(Row& row);
    [[nodiscard]] std::string describe_problem() const;
    void recover();
    void skip_line();
    void pass_record();
    bool has_text();

    TextInput& input_;
    const RowOptions& options_;
    const CsvColumns* columns_ = nullptr;
    char delimiter_ = ',';
    std::optional<Quotes> quotes_;
    CsvRecord record_;
    /// The present record, which is consumed only by the next step, and its line breaks.
    std::string_view text_;
    std::size_t breaks_ = 0;
    std::size_t line_ = 1;
    std::size_t consumed_ = 0;
    std::size_t rescanned_ = 0;
    bool noted_lines_ = false;
};

}  // namespace sheaf::cli
