// One column of a table that is read: it turns its cells into JSON values.
#pragma once

#include "formats/cell_types.hpp"
#include "formats/number_cells.hpp"
#include "formats/rows.hpp"

namespace sheaf::cli {

/// What a column cannot know by itself.
struct CellContext {
    const RowOptions& options;
    std::size_t line = 0;
    /// Whether every row has been through `observe`, and whether a column had a decimal comma.
    bool has_seen_all = false;
    bool has_decimal_comma = false;
};

class CsvColumn {
public:
    enum class Outcome : std::uint8_t {
        appended,
        /// The row has no such field.
        absent,
        /// Only the decimal mark of later cells can tell. Nothing was appended.
        undecided,
        /// `problem` says why.
        bad,
    };

    Outcome append(std::string& out, std::string_view text, bool quoted,
                   const CellContext& context);
    /// Learns the decimal mark from a cell that is not read yet.
    void observe(std::string_view text);

    [[nodiscard]] const DecimalMarks& marks() const { return marks_; }
    [[nodiscard]] const std::string& problem() const { return problem_; }

    /// As the header has it, and as the field is called.
    std::string heading;
    std::string name;
    /// The name as JSON, with the colon.
    std::string member_prefix;
    CellType type = CellType::text;
    bool is_key = false;
    /// The field is left out where its cell is blank.
    bool optional = false;
    /// Whether the plugin has declared that the field may be null.
    bool nullable = false;

private:
    Outcome append_empty(std::string& out, bool quoted) const;
    void append_key(std::string& out, std::string_view text, const CellContext& context);
    NumberForm learn_form(std::string_view number);
    Outcome append_number_or_text(std::string& out, std::string_view text,
                                  const CellContext& context);
    Outcome append_text(std::string& out, std::string_view text, const CellContext& context);
    void note_number(const CellContext& context);
    void note_text(std::string_view text, const CellContext& context);
    /// Notes, once, that a column of numbers also has a cell such as "(7.75)" or "n/a".
    void note_mixed_types(const CellContext& context);
    Outcome refuse(std::string_view text, const std::string& reason);

    DecimalMarks marks_;
    bool noted_mark_ = false;
    bool noted_mixed_ = false;
    bool had_number_ = false;
    std::string first_text_;
    std::string problem_;
    std::string scratch_;
};

}  // namespace sheaf::cli
