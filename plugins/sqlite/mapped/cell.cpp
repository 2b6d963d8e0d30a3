#include "mapped/cell.hpp"

#include "mapped/uuid.hpp"
#include "records/sort_key.hpp"

#include <sheaf/sdk/base64.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

namespace sheaf::sqlite {
namespace {

using Type = Column::Type;

template <class Number>
void append_digits(std::string& out, Number number) {
    std::array<char, 32> digits{};
    out.append(digits.data(), std::to_chars(digits.data(), digits.data() + 32, number).ptr);
}

void append_real(std::string& out, const Column& column, double number) {
    if (!std::isfinite(number)) {
        out += "null";
        return;
    }
    const auto start = out.size();
    append_digits(out, number);
    // Only a REAL column turns an integer back into what it was.
    if (column.affinity != Affinity::real && out.find_first_of(".e", start) == std::string::npos) {
        out += ".0";
    }
}

bool is_boolean(const Column& column, sqlite3_value* number) {
    if (column.type != Type::boolean) {
        return false;
    }
    const auto value = sqlite3_value_double(number);
    return value == 0 || value == 1;
}

Error unfit(const Column& column, const std::string& reason) {
    return {ErrorCode::bad_request, "the column " + quote(column.name) + " " + reason};
}

Value number_value(const Column& column, Json number) {
    if (column.affinity == Affinity::text) {
        return std::string(number.text());
    }
    return number.is_integer() && column.affinity != Affinity::real ? Value(number.integer())
                                                                    : Value(to_double(number));
}

Value string_value(const Column& column, std::string text) {
    if (column.type != Type::blob) {
        return text;
    }
    auto bytes = plugin::decode_base64(text);
    if (!bytes) {
        throw unfit(column, "is a BLOB, and takes base64 text");
    }
    return OwnedBlob{std::move(*bytes)};
}

Value uuid_value(const Column& column, Json field) {
    auto stored = field.type() == Json::Type::string ? stored_uuid(column.type, field.string())
                                                     : std::nullopt;
    if (!stored) {
        throw unfit(column, "takes a UUID, in lower case and with its dashes");
    }
    return std::move(*stored);
}

/// JSON without the space between its tokens.
std::string compact(std::string_view json) {
    std::string out;
    bool in_string = false;
    bool escaped = false;
    for (const char c : json) {
        if (in_string || (c != ' ' && c != '\t' && c != '\n' && c != '\r')) {
            out += c;
        }
        in_string = in_string != (c == '"' && !escaped);
        escaped = c == '\\' && !escaped;
    }
    return out;
}

bool is_writable(Json value, int levels_left) {
    std::vector<std::string> names;
    for (const auto& member : value) {
        if (levels_left == 0 || !is_writable(member.value, levels_left - 1)) {
            return false;
        }
        if (member.name.exists()) {
            names.push_back(member.name.string());
        }
    }
    std::ranges::sort(names);
    return std::ranges::adjacent_find(names) == names.end();
}

/// The note for TEXT in a JSON column. An item loses the space around a value, and a line of JSON
/// its line breaks.
std::string json_text_note(std::string_view text, const plugin::Host& host) {
    if (!host.is_json(text)) {
        return R"("text")";
    }
    const bool is_kept = Json(text).text() == text && text != "null" &&
                         text.find_first_of("\r\n") == std::string_view::npos;
    return is_kept ? "" : R"({"text":)" + quote(text) + "}";
}

std::optional<Value> noted_value(const Column& column, Json field, Json note) {
    constexpr auto infinity = std::numeric_limits<double>::infinity();
    const auto type = field.type();
    if (const auto exact = note["text"]; exact.type() == Json::Type::string) {
        auto text = exact.string();
        const bool fits = column.type == Type::json && compact(text) == compact(field.text());
        return fits ? std::optional<Value>(std::move(text)) : std::nullopt;
    }
    if (type == Json::Type::string && note.is_string("text")) {
        return field.string();
    }
    if (type == Json::Type::string && note.is_string("blob")) {
        auto bytes = plugin::decode_base64(field.string());
        return bytes ? std::optional<Value>(OwnedBlob{std::move(*bytes)}) : std::nullopt;
    }
    if (type == Json::Type::number && note.is_string("number")) {
        return number_value(column, field);
    }
    if (type == Json::Type::boolean && note.is_string("real")) {
        return field.boolean() ? 1.0 : 0.0;
    }
    if (type == Json::Type::null && (note.is_string("Inf") || note.is_string("-Inf"))) {
        return note.is_string("Inf") ? infinity : -infinity;
    }
    return std::nullopt;
}

}  // namespace

void append_json(std::string& out, const Column& column, sqlite3_value* value,
                 const plugin::Host& host) {
    if (const auto uuid = column.holds_uuids() ? uuid_text(column.type, value) : std::nullopt) {
        append_quoted(out, *uuid);
        return;
    }
    switch (const int storage = sqlite3_value_type(value)) {
        case SQLITE_INTEGER:
        case SQLITE_FLOAT:
            if (is_boolean(column, value)) {
                out += sqlite3_value_int(value) == 1 ? "true" : "false";
            } else if (storage == SQLITE_INTEGER) {
                append_digits(out, static_cast<std::int64_t>(sqlite3_value_int64(value)));
            } else {
                append_real(out, column, sqlite3_value_double(value));
            }
            break;
        case SQLITE_TEXT:
            if (const auto text = bytes_of(value);
                column.type == Type::json && host.is_json(text)) {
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

bool is_unwritable_json(const Column& column, sqlite3_value* value, const plugin::Host& host) {
    // Below the default of `limits.json_depth`.
    constexpr int most_levels = 250;
    return column.type == Type::json && sqlite3_value_type(value) == SQLITE_TEXT &&
           host.is_json(bytes_of(value)) && !is_writable(Json(bytes_of(value)), most_levels);
}

std::string type_note(const Column& column, sqlite3_value* value, const plugin::Host& host) {
    switch (sqlite3_value_type(value)) {
        case SQLITE_FLOAT:
            if (const auto number = sqlite3_value_double(value); std::isinf(number)) {
                return number > 0 ? R"("Inf")" : R"("-Inf")";
            }
            if (is_boolean(column, value) && column.affinity != Affinity::real) {
                return R"("real")";
            }
            [[fallthrough]];
        case SQLITE_INTEGER:
            return column.type == Type::json && !column.converts_to_numbers() ? R"("number")" : "";
        case SQLITE_TEXT:
            if (column.type == Type::json) {
                return json_text_note(bytes_of(value), host);
            }
            return column.type == Type::blob ? R"("text")" : "";
        case SQLITE_BLOB:
            return column.type == Type::blob || column.type == Type::binary_uuid ? "" : R"("blob")";
        default: return "";
    }
}

Value to_value(const Column& column, Json field, Json note) {
    if (auto noted = note.exists() ? noted_value(column, field, note) : std::nullopt) {
        return std::move(*noted);
    }
    const auto type = field.type();
    if (type == Json::Type::missing || type == Json::Type::null) {
        return nullptr;
    }
    if (column.holds_uuids()) {
        return uuid_value(column, field);
    }
    // SQLite would turn a JSON number's text into a number too, but not always the nearest.
    if (type == Json::Type::number && (column.type != Type::json || column.converts_to_numbers())) {
        return number_value(column, field);
    }
    if (column.type == Type::json) {
        return std::string(field.text());
    }
    if (type == Json::Type::boolean) {
        return std::int64_t{field.boolean() ? 1 : 0};
    }
    if (type == Json::Type::string) {
        return string_value(column, field.string());
    }
    throw unfit(column,
                "cannot hold an object or an array, unless it is declared as JSON or is given "
                "that type under column_types");
}

std::vector<Value> values_equal_to(const Column& column, Json scalar) {
    std::vector<Value> values;
    const auto type = scalar.type();
    if (column.holds_uuids()) {
        if (auto stored = type == Json::Type::string ? stored_uuid(column.type, scalar.string())
                                                     : std::nullopt) {
            values.push_back(std::move(*stored));
        }
    } else if (type == Json::Type::string) {
        auto text = scalar.string();
        if (auto bytes = plugin::decode_base64(text)) {
            values.emplace_back(OwnedBlob{std::move(*bytes)});
        }
        values.emplace(column.type == Type::blob ? values.end() : values.begin(), std::move(text));
    } else if (type == Json::Type::boolean && column.type == Type::boolean) {
        values.emplace_back(std::int64_t{scalar.boolean() ? 1 : 0});
    } else if (type == Json::Type::number && column.may_hold_numbers()) {
        const auto number = to_double(scalar);
        if (column.type != Type::boolean || (number != 0 && number != 1)) {
            values.push_back(scalar.is_integer() ? Value(scalar.integer()) : Value(number));
        }
    }
    return values;
}

bool is_same_field(Json a, Json b) {
    return a.text() == b.text() || (a.type() == Json::Type::string &&
                                    b.type() == Json::Type::string && a.string() == b.string());
}

}  // namespace sheaf::sqlite
