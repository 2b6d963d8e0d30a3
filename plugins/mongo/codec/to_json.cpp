#include "codec/to_json.hpp"

#include "codec/numbers.hpp"
#include "codec/times.hpp"

#include <sheaf/json.hpp>

#include <cmath>

namespace sheaf::mongo {
namespace {

void append_wrapped(std::string& out, std::string_view name, std::string_view text) {
    out += '{';
    append_string(out, name);
    out += ':';
    append_string(out, text);
    out += '}';
}

void append_date(std::string& out, std::int64_t milliseconds) {
    if (const auto text = milliseconds < 0 ? std::nullopt : time_text(milliseconds)) {
        append_wrapped(out, "$date", *text);
        return;
    }
    out += R"({"$date":)";
    append_wrapped(out, "$numberLong", std::to_string(milliseconds));
    out += '}';
}

/// The server stores any bytes as a string.
void require_utf8(std::string_view text) {
    unsigned bits = 0;
    for (const char c : text) {
        bits |= static_cast<unsigned char>(c);
    }
    // libbson lets the two-byte form of NUL pass.
    if (bits >= 0x80 && (!bson_utf8_validate(text.data(), text.size(), true) ||
                         text.find('\xC0') != std::string_view::npos)) {
        throw Error(ErrorCode::unsupported, "holds text that is not UTF-8");
    }
}

/// Bare only if the bare number would be stored as a Decimal128 again.
void append_decimal(std::string& out, const bson_decimal128_t& number) {
    const auto text = decimal_text(number);
    const bool finite = text.back() >= '0' && text.back() <= '9';
    if (finite && to_number(text).type() == BSON_TYPE_DECIMAL128) {
        out += text;
    } else {
        append_wrapped(out, "$numberDecimal", text);
    }
}

void append_without_spaces(std::string& out, Json value) {
    if (value.type() != Json::Type::object) {
        out += value.text();
        return;
    }
    out += '{';
    for (const auto& member : value) {
        out += out.back() == '{' ? "" : ",";
        out += member.name.text();
        out += ':';
        append_without_spaces(out, member.value);
    }
    out += '}';
}

void append_rare_type(std::string& out, const Value& value) {
    const std::unique_ptr<char, void (*)(void*)> text(
        bson_as_relaxed_extended_json(object({{"v", value}}).get(), nullptr), bson_free);
    if (!text) {
        throw Error(ErrorCode::unsupported, "holds a value that has no JSON form");
    }
    append_without_spaces(out, Json(text.get())["v"]);
}

void append_container(std::string& out, const Value& container) {
    const bool named = container.type() == BSON_TYPE_DOCUMENT;
    out += named ? '{' : '[';
    const auto start = out.size();
    for (const auto& [name, value] : container) {
        if (out.size() > start) {
            out += ',';
        }
        if (named) {
            append_string(out, name);
            out += ':';
        }
        append_json(out, value);
    }
    out += named ? '}' : ']';
}

}  // namespace

void append_string(std::string& out, std::string_view text) {
    require_utf8(text);
    append_quoted(out, text, "\b\f\n\r\t");
}

void append_json(std::string& out, const Value& value) {
    const auto& held = value.raw().value;
    switch (value.type()) {
        case BSON_TYPE_UTF8: return append_string(out, value.bytes());
        case BSON_TYPE_DOCUMENT:
        case BSON_TYPE_ARRAY: return append_container(out, value);
        case BSON_TYPE_OID: return append_wrapped(out, "$oid", to_hex(held.v_oid));
        case BSON_TYPE_DATE_TIME: return append_date(out, held.v_datetime);
        case BSON_TYPE_DECIMAL128: return append_decimal(out, held.v_decimal128);
        case BSON_TYPE_NULL: out += "null"; return;
        case BSON_TYPE_BOOL: out += held.v_bool ? "true" : "false"; return;
        case BSON_TYPE_INT32: out += std::to_string(held.v_int32); return;
        case BSON_TYPE_INT64: out += std::to_string(held.v_int64); return;
        case BSON_TYPE_DOUBLE:
            if (std::isfinite(held.v_double)) {
                out += double_text(held.v_double);
                return;
            }
            [[fallthrough]];
        default: return append_rare_type(out, value);
    }
}

std::string to_json(const Value& value) {
    std::string out;
    append_json(out, value);
    return out;
}

}  // namespace sheaf::mongo
