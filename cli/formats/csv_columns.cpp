#include "formats/csv_columns.hpp"

#include "formats/cell_types.hpp"
#include "formats/json_syntax.hpp"
#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <sheaf/json.hpp>

#include <algorithm>
#include <set>

namespace sheaf::cli {
namespace {

bool has_spaces_after_delimiters(const CsvRecord& header) {
    const auto spaced = [](const CsvCell& cell) { return cell.raw.starts_with(' '); };
    return std::any_of(header.cells.begin() + 1, header.cells.end(),
                       [&](const CsvCell& cell) { return !cell.quoted && spaced(cell); }) &&
           std::all_of(header.cells.begin() + 1, header.cells.end(),
                       [&](const CsvCell& cell) { return cell.quoted || spaced(cell); });
}

}  // namespace

CsvColumns::CsvColumns(const CsvRecord& header, std::string_view line, const RowOptions& options)
    : options_(options),
      width_(header.width()),
      fold_cr_(line.ends_with('\r') || line.ends_with("\r\n")),
      space_after_delimiter_(has_spaces_after_delimiters(header)),
      space_at_end_(!header.cells.back().quoted && header.cells.back().raw.ends_with(' ')) {
    for (const auto& cell : header.cells) {
        header_cells_.emplace_back(cell.raw);
        auto& column = columns_.emplace_back();
        column.name = trim(cell_text(cell, fold_cr_, scratch_));
        column.named = !column.name.empty();
        if (!column.named) {
            column.name = "column_" + std::to_string(columns_.size());
        }
    }
    bare_ = options.bare_values && columns_.size() == 1 && columns_.front().name == "value";
    mark_types();
    mark_key();
    build_member_prefixes();
}

void CsvColumns::mark_types() {
    for (auto& column : columns_) {
        column.typed = options_.types;
    }
    for (const auto& name : options_.keep_text) {
        auto* column = find(name);
        if (column == nullptr) {
            throw FatalError("--keep-text names no column: " + excerpt(name) + "; " + describe());
        }
        column->typed = false;
    }
}

void CsvColumns::mark_key() {
    auto* key = options_.key.empty() ? nullptr : find(options_.key);
    if (key != nullptr) {
        key->is_key = true;
        key->name = options_.key_field;
    } else if (options_.key_required) {
        throw FatalError("there is no column " + excerpt(options_.key) + "; " + describe() +
                         ". Name the key's column with --key, give the header's line with "
                         "--header-line, or add rows without keys with --append");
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

CsvColumns::Column* CsvColumns::find(std::string_view name) {
    Column* found = nullptr;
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
           std::equal(
               record.cells.begin(), record.cells.end(), header_cells_.begin(), header_cells_.end(),
               [](const CsvCell& cell, const std::string& name) { return cell.raw == name; });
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

void CsvColumns::note_mixed_types(Column& column, Json value, std::size_t line) const {
    if (column.had_number && !column.first_text.empty()) {
        return;
    }
    column.had_number = column.had_number || value.type() == Json::Type::number;
    if (value.type() == Json::Type::string && column.first_text.empty()) {
        column.first_text = excerpt(value.string()) + " on line " + std::to_string(line);
    }
    if (column.had_number && !column.first_text.empty()) {
        options_.on_assumption("the column " + excerpt(column.name) +
                               " has numbers, but cells such as " + column.first_text +
                               " stay text; --keep-text makes all of it text");
    }
}

void CsvColumns::convert(const CsvRecord& record, Row& row) {
    const auto count = record.cells.size();
    if (count < width_ || (count > columns_.size() && record.width() > columns_.size())) {
        row.problem = "it has " + std::to_string(count) + (count == 1 ? " cell" : " cells") +
                      ", but the header has " + std::to_string(width_);
        return;
    }
    if (repeats_header(record)) {
        row.problem = "it repeats the header";
        return;
    }

    json_.clear();
    for (std::size_t i = 0; i < std::min(count, columns_.size()); ++i) {
        auto& column = columns_[i];
        const auto text = text_of(record, i);
        if ((column.is_key || !column.named) && trim(text).empty()) {
            continue;
        }
        if (!bare_) {
            json_ += json_.empty() ? '{' : ',';
            json_ += column.member_prefix;
        }
        const auto start = json_.size();
        if (!column.typed) {
            append_string(json_, text);
        } else if (column.is_key) {
            const bool is_integer = Json(text).is_integer() && Json(text).key_text() == text;
            json_ += is_integer ? std::string(text) : sheaf::quote(text);
        } else if (append_typed(json_, text, options_.decimal)) {
            note_mixed_types(column, Json(std::string_view(json_).substr(start)), row.line);
        } else {
            row.problem = "the comma in " + excerpt(text) + ", in the column " +
                          excerpt(column.name) +
                          ", could be decimal or not; settle it with --decimal comma, "
                          "--decimal point or --keep-text";
            return;
        }
    }
    if (!bare_) {
        json_ += json_.empty() ? "{}" : "}";
    }
    row.json = json_;
}

}  // namespace sheaf::cli
