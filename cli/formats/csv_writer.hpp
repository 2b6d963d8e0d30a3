// JSON objects as the rows of a table.
#pragma once

#include "formats/cell_types.hpp"

#include <sheaf/json.hpp>

#include <string>
#include <unordered_map>
#include <vector>

namespace sheaf::cli {

/// With declared columns, reading the table by the same columns gives the same objects.
class CsvWriter {
public:
    explicit CsvWriter(char delimiter, const std::vector<DeclaredColumn>& declared = {},
                       std::string key_field = {});

    /// Does nothing for a name that is a column already. Throws `too_large` for too many.
    void add_column(const std::string& name);
    /// Adds the columns that this object's row needs.
    void add_columns_for(Json object);

    /// Both give a line without its end.
    [[nodiscard]] std::string header() const;
    /// Null and missing fields are empty cells; arrays and objects are JSON text.
    [[nodiscard]] std::string row(Json object);

    /// Whether a row needed a column that is not there.
    [[nodiscard]] bool left_out_fields() const { return left_out_fields_; }

private:
    struct Declared {
        CellType type = CellType::text;
        bool nullable = true;
    };
    struct Cell {
        Json value;
        /// Null for a field without a declared column.
        const Declared* column = nullptr;
    };

    [[nodiscard]] const Declared* declared(const std::string& name) const;
    [[nodiscard]] bool is_left_out(const std::string& name) const;
    /// The type that the cell must be read by, where that is not its column's; otherwise empty.
    [[nodiscard]] std::string_view own_type(const std::string& name, const Cell& cell) const;
    [[nodiscard]] std::string join_cells(bool quote_all) const;

    char delimiter_;
    std::string key_field_;
    std::unordered_map<std::string, Declared> declared_;
    std::vector<std::string> names_;
    std::unordered_map<std::string, std::size_t> positions_;
    std::vector<Cell> cells_;
    bool left_out_fields_ = false;
};

}  // namespace sheaf::cli
