#include "formats/csv_writer.hpp"

#include "formats/csv_record.hpp"
#include "formats/csv_stray_quotes.hpp"
#include "text/spelling.hpp"

#include <utility>

namespace sheaf::cli {

CsvWriter::CsvWriter(char delimiter, const std::vector<DeclaredColumn>& declared,
                     std::string key_field)
    : delimiter_(delimiter), key_field_(std::move(key_field)) {
    for (const auto& column : declared) {
        const auto type = cell_type_of(column.type);
        const bool may_be_integer_key = column.name == key_field_ && type != CellType::text;
        declared_[column.name] = {may_be_integer_key ? CellType::text_or_number : type,
                                  column.nullable};
    }
}

void CsvWriter::add_column(const std::string& name) {
    if (positions_.try_emplace(name, names_.size()).second) {
        names_.push_back(name);
    }
    if (names_.size() > CsvRecord::max_cells) {
        throw Error(ErrorCode::too_large,
                    "there are too many different fields for a table; "
                    "choose some with --columns");
    }
}

void CsvWriter::add_columns_for(Json object) {
    bool needs_types = false;
    for (const auto& field : object) {
        const auto name = field.name.string();
        if (!is_left_out(name)) {
            add_column(name);
        }
        needs_types = needs_types || !own_type(name, {field.value, declared(name)}).empty();
    }
    if (needs_types) {
        add_column(std::string(cell_types_column));
    }
}

const CsvWriter::Declared* CsvWriter::declared(const std::string& name) const {
    const auto found = declared_.find(name);
    return found == declared_.end() ? nullptr : &found->second;
}

// Without declared columns the values lose their types, so these would not fit them.
bool CsvWriter::is_left_out(const std::string& name) const {
    return declared_.empty() && name == stored_types_member;
}

std::string_view CsvWriter::own_type(const std::string& name, const Cell& cell) const {
    if (cell.column == nullptr || cell.column->type == CellType::json) {
        return {};
    }
    const auto type = cell.column->type;
    bool is_plain = false;
    switch (cell.value.type()) {
        case Json::Type::null: is_plain = cell.column->nullable || type != CellType::text; break;
        case Json::Type::boolean: is_plain = type == CellType::boolean; break;
        case Json::Type::number: is_plain = reads_numbers(type); break;
        case Json::Type::string: {
            if (type == CellType::text && name != key_field_) {
                return {};
            }
            const auto text = cell.value.string();
            // With such a key, a row could pass for a blank one, for the header, or for several.
            const bool is_odd_key =
                name == key_field_ && (trim(text).empty() || text == name ||
                                       text.find_first_of("\r\n") != std::string::npos);
            return is_odd_key || !stays_text(text, type) ? "string" : "";
        }
        default: break;
    }
    return is_plain ? "" : "json";
}

std::string CsvWriter::header() const {
    std::string line;
    for (const auto& name : names_) {
        line.append(&name == names_.data() ? 0 : 1, delimiter_);
        append_text_cell(line, name, delimiter_);
    }
    return line;
}

std::string CsvWriter::row(Json object) {
    std::string types;
    const auto place = [this](const std::string& name, const Cell& cell) {
        if (const auto column = positions_.find(name); column != positions_.end()) {
            cells_[column->second] = cell;
        } else if (!is_left_out(name)) {
            left_out_fields_ = true;
        }
    };
    cells_.assign(names_.size(), {});
    for (const auto& field : object) {
        const auto name = field.name.string();
        const Cell cell{field.value, declared(name)};
        place(name, cell);
        if (const auto type = own_type(name, cell); !type.empty()) {
            types += (types.empty() ? '{' : ',') + sheaf::quote(name) + ':' + sheaf::quote(type);
        }
    }
    if (!types.empty()) {
        types += '}';
        place(std::string(cell_types_column), {Json(types)});
    }

    auto line = join_cells(false);
    if (spans_lines(line)) {
        CsvRecord record;
        record.scan(line, true, delimiter_);
        if (likeness_to_rows(record, line, delimiter_, names_.size(), false) != RowLikeness::none) {
            return join_cells(true);
        }
    }
    // An empty line would be no row at all.
    return line.empty() ? "\"\"" : line;
}

std::string CsvWriter::join_cells(bool quote_all) const {
    std::string line;
    for (const auto& cell : cells_) {
        line.append(&cell == cells_.data() ? 0 : 1, delimiter_);
        const auto& [value, column] = cell;
        const auto type = value.type();
        if (type == Json::Type::missing ||
            (type == Json::Type::null && (column == nullptr || column->nullable))) {
            continue;
        }
        if (type == Json::Type::number) {
            // A negative number starts like a formula, but can only ever be a number.
            line.append(quote_all ? "\"" : "").append(value.text()).append(quote_all ? "\"" : "");
        } else if (type == Json::Type::string &&
                   (column == nullptr || column->type != CellType::json)) {
            const auto text = value.string();
            append_text_cell(line, text, delimiter_,
                             quote_all || (text.empty() && column != nullptr));
        } else {
            append_text_cell(line, value.text(), delimiter_, quote_all);
        }
    }
    return line;
}

}  // namespace sheaf::cli
