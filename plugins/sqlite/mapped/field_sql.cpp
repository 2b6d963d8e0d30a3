#include "mapped/field_sql.hpp"

#include "mapped/cell.hpp"
#include "records/sort_key.hpp"

#include <exception>

namespace sheaf::sqlite {
namespace {

constexpr const char* source_pointer = "sheaf_source";

/// sheaf_column(source, position, value[, path]): the sort key of the value, or of a part of it.
/// NULL if there is no such part.
void column_function(sqlite3_context* context, int count, sqlite3_value** arguments) {
    const auto* source =
        static_cast<const Source*>(sqlite3_value_pointer(arguments[0], source_pointer));
    if (source == nullptr) {
        return;
    }
    try {
        const auto position = static_cast<std::size_t>(sqlite3_value_int(arguments[1]));
        std::string text;
        append_json(text, source->layout().columns.at(position), arguments[2], source->host());
        // An item has null for infinity, which still compares as a number.
        if (text == "null" && sqlite3_value_type(arguments[2]) == SQLITE_FLOAT) {
            text = sqlite3_value_double(arguments[2]) > 0 ? "1e999" : "-1e999";
        }
        const auto value = count > 3 ? Json(text).at_path(bytes_of(arguments[3])) : Json(text);
        if (value.exists()) {
            return_blob(context, sort_key(value));
        }
    } catch (const std::exception& error) {
        sqlite3_result_error(context, error.what(), -1);
    }
}

/// The JSON column that the field is a path into, or null.
const Column* json_parent(const Layout& layout, std::string_view field) {
    const auto dot = field == layout.key().name ? std::string_view::npos : field.find('.');
    const auto* column =
        dot != std::string_view::npos ? layout.find(field.substr(0, dot)) : nullptr;
    return column != nullptr && column->type == Column::Type::json ? column : nullptr;
}

}  // namespace

const Column* column_of_field(const Layout& layout, std::string_view field) {
    if (json_parent(layout, field) != nullptr) {
        return nullptr;
    }
    if (const auto* column = layout.find(field)) {
        return column;
    }
    if (const auto* parent = layout.find(field.substr(0, field.find('.')))) {
        throw Error(ErrorCode::bad_request,
                    quote(field) + " is a path into the column " + quote(parent->name) +
                        ", which is not JSON; if it holds JSON, say so under column_types");
    }
    throw Error(ErrorCode::bad_request, layout.lacks(field));
}

std::string field_sort_key(const Source& source, Parameters& parameters, std::string_view field) {
    const auto& layout = source.layout();
    const auto* whole = column_of_field(layout, field);
    source.connection().define("sheaf_column", -1, &column_function);
    const auto start = "sheaf_column(" + parameters.add_pointer(&source, source_pointer) + ", ";
    const auto call = [&](const Column& column) {
        return start + std::to_string(&column - layout.columns.data()) + ", " + column.sql;
    };
    if (whole != nullptr) {
        return call(*whole) + ")";
    }
    const auto path = parameters.add(std::string(field.substr(field.find('.') + 1)));
    const auto* named = layout.find(field);
    return "coalesce(" + call(*json_parent(layout, field)) + ", " + path + "), " +
           (named != nullptr ? call(*named) + ")" : parameters.add(OwnedBlob{sort_key(Json())})) +
           ")";
}

}  // namespace sheaf::sqlite
