// A table's header, which says how each record becomes JSON.
#pragma once

#include "formats/csv_record.hpp"
#include "formats/rows.hpp"

#include <sheaf/json.hpp>

namespace sheaf::cli {

class CsvColumns {
public:
    /// `line` is the header's text, with its end. Throws FatalError. `options` must outlive this.
    CsvColumns(const CsvRecord& header, std::string_view line, const RowOptions& options);

    /// Sets the row's JSON, which lives until the next call, or its problem.
    void convert(const CsvRecord& record, Row& row);

private:
    struct Column {
        std::string name;
        /// The name as JSON, with the colon.
        std::string member_prefix;
        /// A column without a name is left out where its cell is blank.
        bool named = true;
        bool is_key = false;
        bool typed = false;
        /// With types: what its cells have been so far.
        bool had_number = false;
        std::string first_text;
    };

    void mark_key();
    void mark_types();
    void build_member_prefixes();
    /// Notes, once, that a column of numbers also has a cell such as "(7.75)" or "n/a".
    void note_mixed_types(Column& column, Json value, std::size_t line) const;
    /// The column of that name, or else the first of that name in another letter case.
    Column* find(std::string_view name);
    [[nodiscard]] std::string describe() const;
    [[nodiscard]] bool repeats_header(const CsvRecord& record) const;
    [[nodiscard]] std::string_view text_of(const CsvRecord& record, std::size_t index);

    const RowOptions& options_;
    std::vector<Column> columns_;
    std::vector<std::string> header_cells_;
    std::size_t width_;
    bool bare_ = false;
    // What the header has, the rows have by the file's style and not as data.
    bool fold_cr_;
    bool space_after_delimiter_;
    bool space_at_end_;
    std::string json_;
    std::string scratch_;
};

}  // namespace sheaf::cli
