// A table's header, which says how each record becomes JSON.
#pragma once

#include "formats/csv_column.hpp"
#include "formats/csv_record.hpp"
#include "formats/rows.hpp"

#include <sheaf/json.hpp>

namespace sheaf::cli {

class CsvColumns {
public:
    /// `line` is the first record's text, with its end. Throws FatalError. `options` must outlive
    /// this.
    CsvColumns(const CsvRecord& header, std::string_view line, const RowOptions& options);

    /// Sets the row's JSON, which lives until the next call, or its problem. False if it takes
    /// later records to tell: then `observe` them, and try again.
    bool convert(const CsvRecord& record, Row& row);
    /// False once it has seen enough.
    bool observe(const CsvRecord& record);
    /// Says that no record is left to observe.
    void finish_observing();

    /// Whether a record has a cell for every named column, and none beyond the header.
    [[nodiscard]] bool fits(const CsvRecord& record) const;
    [[nodiscard]] std::size_t size() const { return columns_.size(); }
    [[nodiscard]] bool has_spaces_after_delimiters() const { return space_after_delimiter_; }

private:
    void add_column(std::string_view heading);
    void mark_key();
    void keep_text();
    void build_member_prefixes();
    /// The column of that name, or else the first of that name in another letter case.
    CsvColumn* find(std::string_view name);
    [[nodiscard]] std::string describe() const;
    [[nodiscard]] bool repeats_header(const CsvRecord& record) const;
    [[nodiscard]] std::string_view text_of(const CsvRecord& record, std::size_t index);
    /// Sets `cell_types_`. False if the record's cell in the `cell_types_column` is malformed.
    bool read_cell_types(const CsvRecord& record);
    /// The type that the record gives its own cell in that column; missing if none.
    [[nodiscard]] Json own_type_of(const CsvColumn& column) const;
    /// Notes, once, a cell that stays as it is, and that a database may have meant as an escape.
    void note_escapes(std::string_view text);
    CsvColumn::Outcome append_value(const CsvRecord& record, std::size_t index);

    const RowOptions& options_;
    CellContext context_;
    std::vector<CsvColumn> columns_;
    std::vector<std::string> header_cells_;
    std::size_t width_;
    std::size_t cell_types_index_ = std::string::npos;
    std::size_t undecided_index_ = 0;
    bool bare_ = false;
    bool noted_escapes_ = false;
    // What the header has, the rows have by the file's style and not as data.
    bool fold_cr_;
    bool space_after_delimiter_;
    bool space_at_end_;
    bool has_tabs_;
    std::string json_;
    std::string cell_types_;
    std::string scratch_;
};

}  // namespace sheaf::cli
