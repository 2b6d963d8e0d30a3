#include "formats/csv_columns.hpp"

#include "formats/json_syntax.hpp"
#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <sheaf/json.hpp>

#include <algorithm>
#include <set>

namespace sheaf::cli {
namespace {

bool is_spaced_header(const CsvRecord& header) {
    const auto spaced = [](const CsvCell& cell) { return cell.raw.starts_with(' '); };
    return std::any_of(header.cells.begin() + 1, header.cells.end(),
                       [&](const CsvCell& cell) { return !cell.quoted && spaced(cell); }) &&
           std::all_of(header.cells.begin() + 1, header.cells.end(),
                       [&](const CsvCell& cell) { return cell.quoted || spaced(cell); });
}

/// The declared column that a heading names: exactly, or else as people type it.
const DeclaredColumn* find_declared(std::string_view heading, const RowOptions& options) {
    const DeclaredColumn* found = nullptr;
    for (const auto& column : options.declared) {
        if (column.name == heading) {
            return &column;
        }
        if (column.name == trim(heading) ||
            (found == nullptr && equals_ignoring_case(column.name, trim(heading)))) {
            found = &column;
        }
    }
    return found;
}

/// Files that were joined keep their byte-order marks, which also hide the first cell's quotes.
std::string_view without_mark(const CsvCell& cell) {
    auto text = cell.raw;
    if (cell.quoted || !text.starts_with(byte_order_mark)) {
        return text;
    }
    text.remove_prefix(byte_order_mark.size());
    const bool is_quoted = text.size() > 1 && text.front() == '"' && text.back() == '"';
    return is_quoted ? text.substr(1, text.size() - 2) : text;
}

}  // namespace

CsvColumns::CsvColumns(const CsvRecord& header, std::string_view line, const RowOptions& options)
    : options_(options),
      context_{options},
      width_(header.width()),
      fold_cr_(line.ends_with('\r') || line.ends_with("\r\n")),
      space_after_delimiter_(is_spaced_header(header)),
      space_at_end_(!header.cells.back().quoted && header.cells.back().raw.ends_with(' ')),
      has_tabs_(options.format == "tsv" || line.find('\t') != std::string_view::npos) {
    for (const auto& cell : header.cells) {
        header_cells_.emplace_back(cell.raw);
        add_column(cell_text(cell, fold_cr_, scratch_));
    }
    bare_ = options.bare_values && columns_.size() == 1 && columns_.front().name == "value";
    keep_text();
    mark_key();
    build_member_prefixes();
}

void CsvColumns::add_column(std::string_view heading) {
    auto& column = columns_.emplace_back();
    column.heading = heading;
    column.name = trim(heading);
    column.type = options_.types ? CellType::guessed : CellType::text;
    if (const auto* declared = find_declared(heading, options_)) {
        column.name = declared->name;
        column.type = cell_type_of(declared->type);
        column.nullable = declared->nullable;
    } else if (column.name.empty()) {
        column.name = "column_" + std::to_string(columns_.size());
        column.optional = true;
    } else if (column.name == stored_types_member || column.name == vector_member) {
        column.type = CellType::json;
        column.optional = true;
    } else if (column.name == cell_types_column) {
        cell_types_index_ = columns_.size() - 1;
    }
}

void CsvColumns::keep_text() {
    for (const auto& name : options_.keep_text) {
        auto* column = find(name);
        if (column == nullptr) {
            throw FatalError("--keep-text names no column: " + excerpt(name) + "; " + describe());
        }
        column->type = CellType::text;
    }
}

void CsvColumns::mark_key() {
    auto* key = options_.key.empty() ? nullptr : find(options_.key);
    if (key != nullptr) {
        key->is_key = true;
        key->name = options_.key_field;
        if (const auto* declared = find_declared(key->name, options_)) {
            key->type = cell_type_of(declared->type);
        }
    } else if (options_.key_required) {
        throw FatalError("there is no column " + excerpt(options_.key) + "; " + describe() +
                         ". Name the key's column with --key, give the header's line with "
                         "--header-line, name the columns of a file without a header with "
                         "--columns, or add rows without keys with --append");
    }
}

void CsvColumns::build_member_prefixes() {
    std::set<std::string_view> names;
    for (auto& column : columns_) {
        if (!names.insert(column.name).second) {
            throw FatalError("two columns would both be the field " + excerpt(column.name) +
                             "; rename one in the header");
        }
        append_string(column.member_prefix, column.name);
        column.member_prefix += ':';
    }
}

CsvColumn* CsvColumns::find(std::string_view name) {
    CsvColumn* found = nullptr;
    for (auto& column : columns_) {
        if (column.name == name || (found == nullptr && equals_ignoring_case(column.name, name))) {
            found = &column;
        }
    }
    return found;
}

std::string CsvColumns::describe() const {
    constexpr std::size_t shown = 12;
    std::string text = "the header has ";
    for (std::size_t i = 0; i < std::min(width_, shown); ++i) {
        text += (i == 0 ? "" : ", ") + excerpt(columns_[i].name);
    }
    return width_ > shown ? text + " and more" : text;
}

bool CsvColumns::repeats_header(const CsvRecord& record) const {
    return width_ > 1 &&
           std::equal(record.cells.begin(), record.cells.end(), header_cells_.begin(),
                      header_cells_.end(), [](const CsvCell& cell, const std::string& name) {
                          return without_mark(cell) == name;
                      });
}

std::string_view CsvColumns::text_of(const CsvRecord& record, std::size_t index) {
    auto cell = record.cells[index];
    while (!cell.quoted && space_after_delimiter_ && cell.raw.starts_with(' ')) {
        cell.raw.remove_prefix(1);
    }
    while (!cell.quoted && space_at_end_ && index + 1 == record.cells.size() &&
           cell.raw.ends_with(' ')) {
        cell.raw.remove_suffix(1);
    }
    return cell_text(cell, fold_cr_, scratch_);
}

bool CsvColumns::fits(const CsvRecord& record) const {
    const auto count = record.cells.size();
    return count >= width_ && (count <= columns_.size() || record.width() <= columns_.size());
}

bool CsvColumns::read_cell_types(const CsvRecord& record) {
    cell_types_.clear();
    if (cell_types_index_ < record.cells.size()) {
        cell_types_ = trim(text_of(record, cell_types_index_));
    }
    return cell_types_.empty() || (cell_types_.starts_with('{') && !find_syntax_error(cell_types_));
}

Json CsvColumns::own_type_of(const CsvColumn& column) const {
    return cell_types_.empty() ? Json() : Json(cell_types_)[column.heading];
}

void CsvColumns::note_escapes(std::string_view text) {
    const auto has = [text](std::string_view escape) {
        return text.find(escape) != std::string_view::npos;
    };
    if (text == R"(\N)" || (has_tabs_ && has("\\") &&
                            (has(R"(\t)") || has(R"(\n)") || has(R"(\r)") || has(R"(\\)")))) {
        noted_escapes_ = true;
        options_.on_assumption("cells such as " + excerpt(text) + " on line " +
                               std::to_string(context_.line) +
                               " are stored with their backslashes; if these are a database's "
                               "escapes for null, tabs or line breaks, export the table as CSV");
    }
}

CsvColumn::Outcome CsvColumns::append_value(const CsvRecord& record, std::size_t index) {
    auto& column = columns_[index];
    if (index == cell_types_index_) {
        return CsvColumn::Outcome::absent;
    }
    const auto text = text_of(record, index);
    const auto own_type = own_type_of(column);
    if (!own_type.exists()) {
        const bool quoted = record.cells[index].quoted;
        const auto outcome = column.append(json_, text, quoted, context_);
        if (!noted_escapes_ && !quoted && json_.ends_with('"')) {
            note_escapes(text);
        }
        return outcome;
    }
    if (own_type.is_string("json") && !find_syntax_error(text)) {
        append_on_one_line(json_, Json(text).text());
    } else {
        append_string(json_, text);
    }
    return CsvColumn::Outcome::appended;
}

bool CsvColumns::convert(const CsvRecord& record, Row& row) {
    const auto count = record.cells.size();
    if (!fits(record)) {
        row.problem = "it has " + std::to_string(count) + (count == 1 ? " cell" : " cells") +
                      ", but the header has " + std::to_string(width_);
    } else if (repeats_header(record)) {
        row.problem = "it repeats the header";
    } else if (!read_cell_types(record)) {
        row.problem = "its cell in the column " + excerpt(cell_types_column) + " is no JSON object";
    }

    json_.clear();
    context_.line = row.line;
    for (std::size_t i = 0; row.problem.empty() && i < std::min(count, columns_.size()); ++i) {
        const auto start = json_.size();
        if (!bare_) {
            json_ += json_.empty() ? '{' : ',';
            json_ += columns_[i].member_prefix;
        }
        switch (append_value(record, i)) {
            case CsvColumn::Outcome::appended: break;
            case CsvColumn::Outcome::absent: json_.resize(start); break;
            case CsvColumn::Outcome::bad: row.problem = columns_[i].problem(); break;
            case CsvColumn::Outcome::undecided: undecided_index_ = i; return false;
        }
    }
    if (!bare_) {
        json_ += json_.empty() ? "{}" : "}";
    }
    row.json = row.problem.empty() ? std::string_view(json_) : "";
    return true;
}

bool CsvColumns::observe(const CsvRecord& record) {
    if (!fits(record) || !read_cell_types(record)) {
        return true;
    }
    for (std::size_t i = 0; i < std::min(record.cells.size(), columns_.size()); ++i) {
        if (!columns_[i].marks().any() && !own_type_of(columns_[i]).exists()) {
            columns_[i].observe(text_of(record, i));
        }
    }
    return !columns_[undecided_index_].marks().any();
}

void CsvColumns::finish_observing() {
    context_.has_seen_all = true;
    context_.has_decimal_comma =
        std::ranges::any_of(columns_, [](const CsvColumn& column) { return column.marks().comma; });
}

}  // namespace sheaf::cli
