#include "mapped/column.hpp"

#include "records/sort_key.hpp"

#include <sheaf/sdk/base64.hpp>

#include <array>
#include <charconv>
#include <cmath>
#include <utility>

namespace sheaf::sqlite {
namespace {

template <class Number>
void append_number(std::string& out, Number number) {
    std::array<char, 32> digits{};
    out.append(digits.data(), std::to_chars(digits.data(), digits.data() + 32, number).ptr);
}

Value string_value(const Column& column, Json field) {
    if (column.type != Column::Type::blob) {
        return field.string();
    }
    auto bytes = plugin::decode_base64(field.string());
    if (!bytes) {
        throw Error(ErrorCode::bad_request,
                    "the column " + quote(column.name) + " is a BLOB, and takes base64 text");
    }
    return OwnedBlob{std::move(*bytes)};
}

}  // namespace

Column::Type column_type(std::string declared) {
    using enum Column::Type;
    for (auto& c : declared) {
        c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    }
    // After the two that SQLite does not know, these are its rules of affinity, in its order.
    for (const auto& [part, type] : {std::pair{"JSON", json},
                                     {"BOOL", boolean},
                                     {"INT", numeric},
                                     {"CHAR", text},
                                     {"CLOB", text},
                                     {"TEXT", text},
                                     {"BLOB", blob}}) {
        if (declared.find(part) != std::string::npos) {
            return type;
        }
    }
    return declared.empty() ? untyped : numeric;
}

Value to_value(const Column& column, Json field) {
    if (!field.exists() || field.type() == Json::Type::null) {
        return nullptr;
    }
    if (column.type == Column::Type::json) {
        return std::string(field.text());
    }
    switch (field.type()) {
        case Json::Type::boolean: return std::int64_t{field.boolean() ? 1 : 0};
        case Json::Type::string: return string_value(column, field);
        case Json::Type::number:
            if (column.type == Column::Type::text) {
                return std::string(field.text());
            }
            return field.is_integer() ? Value(field.integer()) : Value(to_double(field));
        default:
            throw Error(ErrorCode::bad_request,
                        "the column " + quote(column.name) +
                            " cannot hold an object or an array; only one declared as JSON can");
    }
}

void append_json(std::string& out, Column::Type type, sqlite3_value* value,
                 const plugin::Host& host) {
    switch (sqlite3_value_type(value)) {
        case SQLITE_INTEGER:
            if (const auto number = sqlite3_value_int64(value);
                type == Column::Type::boolean && (number == 0 || number == 1)) {
                out += number == 1 ? "true" : "false";
            } else {
                append_number(out, number);
            }
            break;
        case SQLITE_FLOAT:
            if (const auto number = sqlite3_value_double(value); std::isfinite(number)) {
                append_number(out, number);
            } else {
                out += "null";
            }
            break;
        case SQLITE_TEXT:
            if (const auto text = bytes_of(value);
                type == Column::Type::json && host.is_json(text)) {
                out += text;
            } else {
                append_quoted(out, text);
            }
            break;
        case SQLITE_BLOB:
            plugin::append_base64(out += '"', bytes_of(value));
            out += '"';
            break;
        default: out += "null";
    }
}

}  // namespace sheaf::sqlite
