// One record of a table, as RFC 4180 has it, with any delimiter and any kind of line end.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

enum class Quotes : std::uint8_t {
    /// A quote inside a quoted cell is doubled.
    doubled,
    /// It may also have a backslash before it, as may a backslash.
    backslash,
    /// No cell is quoted.
    none,
};

struct CsvCell {
    /// Without the quotes around it, but with those inside still escaped.
    std::string_view raw;
    bool quoted = false;
    bool has_backslash_escapes = false;
};

struct CsvRecord {
    enum class Status : std::uint8_t {
        complete,
        /// Only more text can tell.
        incomplete,
        unclosed_quote,
        text_after_quote,
        too_many_cells,
    };
    static constexpr std::size_t max_cells = 65'536;

    /// Reads the record that `text` starts with. `is_all` says that nothing follows `text`.
    void scan(std::string_view text, bool is_all, char delimiter, Quotes quotes = Quotes::doubled);

    /// How many cells hold more than spaces; the position just past the last of them.
    [[nodiscard]] std::size_t filled() const;
    [[nodiscard]] std::size_t width() const;

    Status status = Status::incomplete;
    /// With the line end. For a record that is not complete, how much was looked at.
    std::size_t size = 0;
    std::vector<CsvCell> cells;
};

/// The cell's text, which may be built in `scratch`. With `fold_cr`, every line break is LF.
std::string_view cell_text(const CsvCell& cell, bool fold_cr, std::string& scratch);

/// Whether a spreadsheet could run this text, once any apostrophes are taken off its front.
/// Such a text is written with one more apostrophe, and read with one less.
bool looks_like_formula(std::string_view text);

/// Appends a cell of text: safe from being run, and quoted if asked or where it needs to be.
void append_text_cell(std::string& out, std::string_view text, char delimiter, bool quoted = false);

}  // namespace sheaf::cli
