// What a cell means in a column of each type. number_cells.hpp has the cells that are numbers.
#pragma once

#include "formats/declared_columns.hpp"

#include <cstdint>
#include <string>
#include <string_view>

namespace sheaf::cli {

/// A column that an export adds if the declared type would misread some cell. It holds the types
/// of such cells in its row, as in {"price":"string"}, and is no field of the item.
inline constexpr std::string_view cell_types_column = "_sheaf_cells";
/// Members that a plugin adds to an exported item. Their cells are JSON.
inline constexpr std::string_view stored_types_member = "_sheaf_types";
inline constexpr std::string_view vector_member = "_sheaf_vector";

enum class CellType : std::uint8_t {
    text,
    /// `--types`: a number, true, false, null, an array or an object if it reads as one.
    guessed,
    // The rest are declared.
    text_or_number,
    number,
    boolean,
    json,
};

CellType cell_type_of(DeclaredColumn::Type type);

/// Whether a cell that spells a number is read as one.
inline bool reads_numbers(CellType type) {
    return type == CellType::guessed || type == CellType::text_or_number ||
           type == CellType::number;
}

/// Appends as JSON a cell that is not empty, and that has not been read as a number.
/// Gives the reason if the type allows no such cell, and otherwise nothing.
std::string append_cell(std::string& out, std::string_view cell, CellType type);

/// Whether the cell that holds just this text is read as this text.
bool stays_text(std::string_view text, CellType type);

}  // namespace sheaf::cli
