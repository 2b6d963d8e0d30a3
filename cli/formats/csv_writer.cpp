#include "formats/csv_writer.hpp"

#include "formats/csv_record.hpp"

namespace sheaf::cli {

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

std::string CsvWriter::header() const {
    std::string line;
    for (const auto& name : names_) {
        line.append(&name == names_.data() ? 0 : 1, delimiter_);
        append_text_cell(line, name, delimiter_);
    }
    return line;
}

std::string CsvWriter::row(Json object) {
    cells_.assign(names_.size(), Json());
    for (const auto& [name, value] : object) {
        if (const auto column = positions_.find(name.string()); column != positions_.end()) {
            cells_[column->second] = value;
        } else {
            left_out_fields_ = true;
        }
    }

    std::string line;
    for (const auto& cell : cells_) {
        line.append(&cell == cells_.data() ? 0 : 1, delimiter_);
        switch (cell.type()) {
            case Json::Type::missing:
            case Json::Type::null: break;
            // A negative number starts like a formula, but can only ever be a number.
            case Json::Type::number: line += cell.text(); break;
            case Json::Type::string: append_text_cell(line, cell.string(), delimiter_); break;
            default: append_text_cell(line, cell.text(), delimiter_);
        }
    }
    // An empty line would be no row at all.
    return line.empty() ? "\"\"" : line;
}

}  // namespace sheaf::cli
