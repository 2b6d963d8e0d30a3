#include "records/stored_types.hpp"

#include "codec/from_json.hpp"
#include "codec/to_json.hpp"
#include "records/keys.hpp"

#include <sheaf/sdk/base64.hpp>
#include <sheaf/sdk/keys.hpp>

#include <cmath>
#include <utility>

namespace sheaf::mongo {
namespace {

constexpr std::string_view object_id_prefix = "objectId:";
constexpr std::string_view bson_prefix = "bson:";
constexpr int max_entry_depth = 100;

/// Whether the value's JSON is read as Extended JSON, and whether that gives the value.
std::pair<bool, bool> try_as_wrapper(const Value& value) {
    const auto typed = read_extended_json(Json(to_json(value)));
    return {typed.has_value(), typed && identical((*typed)["v"], value)};
}

void add_literal(Bson& examples, std::string_view name, std::string_view base64) {
    const auto bytes = plugin::decode_base64(base64);
    if (const auto holder = bytes ? Bson::parse(*bytes) : std::nullopt) {
        examples.add(name, (*holder)[""]);
    }
}

void add_example(Bson& examples, std::string_view name, Json entry, int depth) {
    if (name.find('\0') != std::string_view::npos) {
        return;
    }
    if (entry.type() == Json::Type::object && depth < max_entry_depth) {
        Bson inner;
        for (const auto& member : entry) {
            add_example(inner, member.name.string(), member.value, depth + 1);
        }
        examples.add(name, inner);
        return;
    }
    const auto text = entry.type() == Json::Type::string ? entry.string() : "";
    if (text == "long") {
        examples.add(name, std::int64_t{0});
    } else if (text.starts_with(bson_prefix)) {
        add_literal(examples, name, text.substr(bson_prefix.size()));
    } else if (text.starts_with(object_id_prefix)) {
        const auto id = parse_object_id(text.substr(object_id_prefix.size()));
        examples.add(name, id ? Value(*id) : Value());
    }
}

void add_typed_key(Bson& examples, std::string_view key_field, Json entry) {
    if (const auto text = entry["$uuid"]; text.type() == Json::Type::string) {
        const auto uuid = parse_uuid(text.string());
        examples.add(key_field, uuid ? Value::binary(*uuid, BSON_SUBTYPE_UUID) : Value());
    } else if (const auto typed = read_extended_json(entry)) {
        examples.add(key_field, (*typed)["v"]);
    }
}

/// An item whose key was edited is another record, and gets an `_id` of its own.
void add_hidden_id(Bson& examples, Json pair, std::string_view key) {
    auto member = pair.begin();
    if (member == Json::end()) {
        return;
    }
    const auto entry = member->value;
    ++member;
    if (member != Json::end() && member->value.is_string(key)) {
        add_example(examples, "_id", entry, 1);
    }
}

}  // namespace

void describe_value(Bson& entries, std::string_view name, const Value& value) {
    switch (value.type()) {
        case BSON_TYPE_INT64:
            if (std::in_range<std::int32_t>(value.raw().value.v_int64)) {
                entries.add(name, "long");
            }
            return;
        case BSON_TYPE_DOCUMENT:
            if (value.begin()->name.starts_with('$') && try_as_wrapper(value).first) {
                entries.add(name, literal_entry(value));
                return;
            }
            [[fallthrough]];
        case BSON_TYPE_ARRAY: {
            Bson inner;
            for (const auto& member : value) {
                describe_value(inner, member.name, member.value);
            }
            entries.add(name, inner.empty() ? Value() : Value(inner));
            return;
        }
        case BSON_TYPE_UTF8:
        case BSON_TYPE_INT32:
        case BSON_TYPE_BOOL:
        case BSON_TYPE_NULL:
        case BSON_TYPE_OID:
        case BSON_TYPE_DATE_TIME:
        case BSON_TYPE_DECIMAL128: return;
        default:
            if ((value.type() != BSON_TYPE_DOUBLE || std::isnan(value.raw().value.v_double)) &&
                !try_as_wrapper(value).second) {
                entries.add(name, literal_entry(value));
            }
    }
}

std::string literal_entry(const Value& value) {
    if (value.type() == BSON_TYPE_OID) {
        return std::string(object_id_prefix) + to_hex(value.raw().value.v_oid);
    }
    std::string entry(bson_prefix);
    plugin::append_base64(entry, Value(object({{"", value}})).bytes());
    return entry;
}

std::string key_entry(const Value& stored_key) {
    switch (stored_key.type()) {
        case BSON_TYPE_UTF8: return "string";
        case BSON_TYPE_INT64: return "long";
        default: return is_uuid(stored_key) ? "uuid" : literal_entry(stored_key);
    }
}

Bson read_stored_types(Json entries, std::string_view key_field, std::string_view key) {
    Bson examples;
    if (entries.type() != Json::Type::object) {
        return examples;
    }
    for (const auto& [name, entry] : entries) {
        const bool is_key = name.is_string(key_field);
        if (is_key && (entry.is_string("string") || entry.is_string(key))) {
            examples.add(key_field, key);
        } else if (is_key && entry.is_string("long")) {
            const auto number = plugin::key_as_integer(key);
            examples.add(key_field, number ? Value(*number) : Value());
        } else if (is_key && entry.is_string("uuid")) {
            const auto uuid = parse_uuid(key);
            examples.add(key_field, uuid ? Value::binary(*uuid, BSON_SUBTYPE_UUID) : Value());
        } else if (is_key && entry.type() == Json::Type::object) {
            add_typed_key(examples, key_field, entry);
        } else if (name.is_string("_id") && entry.type() == Json::Type::array) {
            add_hidden_id(examples, entry, key);
        } else {
            add_example(examples, name.string(), entry, 1);
        }
    }
    return examples;
}

}  // namespace sheaf::mongo
