#include "records/layout.hpp"

#include "codec/from_json.hpp"
#include "codec/to_json.hpp"

#include <sheaf/sdk/keys.hpp>

namespace sheaf::mongo {
namespace {

void append_key(std::string& out, const Value& stored_key, std::string_view text) {
    if (stored_key.integer()) {
        out += text;
    } else {
        append_string(out, text);
    }
}

}  // namespace

std::optional<std::string> key_text(const Value& stored_key) {
    if (stored_key.type() == BSON_TYPE_UTF8) {
        return std::string(stored_key.bytes());
    }
    if (stored_key.type() == BSON_TYPE_OID) {
        return to_hex(stored_key.raw().value.v_oid);
    }
    const auto number = stored_key.integer();
    return number ? std::optional(std::to_string(*number)) : std::nullopt;
}

void append_key_forms(std::vector<Value>& forms, std::string_view key) {
    forms.emplace_back(key);
    if (const auto number = plugin::key_as_integer(key)) {
        forms.push_back(Value::narrow(*number));
    } else if (const auto id = parse_object_id(key)) {
        forms.emplace_back(*id);
    }
}

Value Layout::new_key(Json given, std::string_view key) const {
    if (given.type() == Json::Type::number) {
        return Value::narrow(given.integer());
    }
    const auto id = keyed_by_field ? std::nullopt : parse_object_id(key);
    return id ? Value(*id) : Value(key);
}

Layout::Encoded Layout::encode(Json item, std::string_view key, const Value& stored,
                               const Value& vector) const {
    const auto given = item[key_field];
    const bool is_number = given.type() == Json::Type::number;
    const bool is_given = is_number || given.type() == Json::Type::string;
    const auto old_key = stored[key_path()];
    const bool retyped = old_key.exists() && old_key.integer().has_value() != is_number;
    const auto typed_key = old_key.exists() && !retyped ? old_key : new_key(given, key);

    Encoded out;
    auto id = stored["_id"];
    if (!id.exists()) {
        id = keyed_by_field ? Value(new_object_id()) : typed_key;
    }
    out.document.add("_id", id);
    const bool has_own_field =
        keyed_by_field || (key_field != "_id" && (retyped || stored[key_field].exists()));
    const auto own_field = keyed_by_field || is_number ? typed_key : Value(key);
    if (has_own_field && !given.exists()) {
        out.document.add(key_field, own_field);
    }

    Encoder encoder;
    std::size_t unspaced = 1;
    bool key_is_in_place = has_own_field;
    for (const auto& member : item) {
        if (member.value.text().data() == given.text().data()) {
            key_is_in_place = (has_own_field || (unspaced == 1 && !retyped)) &&
                              member.name.text().size() == key_field.size() + 2;
            out.document.add(key_field, has_own_field ? own_field : Value());
        } else if (member.name.is_string("_id")) {
            throw Error(ErrorCode::bad_request,
                        "MongoDB keeps the field \"_id\" for the key; rename it, or declare the "
                        "collection with \"key: _id\"");
        } else if (has_vectors && member.name.is_string(vector_field)) {
            throw Error(ErrorCode::bad_request, quote(vector_field) + " is a reserved field");
        } else {
            encoder.add(out.document, member, stored);
        }
        unspaced += member.name.text().size() + member.value.text().size() + 2;
    }
    out.document.add(vector_field, vector);
    if (out.document.bytes() > max_document_bytes) {
        throw Error(ErrorCode::too_large, "as BSON the item has " +
                                              std::to_string(out.document.bytes()) +
                                              " bytes, and MongoDB's limit is 16 MiB");
    }
    const bool key_is_plain = is_given && given.text().size() == key.size() + (is_number ? 0 : 2);
    out.verbatim =
        encoder.verbatim() && key_is_in_place && key_is_plain && unspaced == item.text().size();
    return out;
}

std::string Layout::key_of(const Value& document) const {
    const auto id = [&document] {
        const auto value = document["_id"];
        return value.exists() ? to_json(value).substr(0, 200) : "of none";
    };
    auto key = key_text(document[key_path()]);
    if (!key) {
        throw Error(ErrorCode::unsupported, "the document with the _id " + id() + " has in " +
                                                quote(key_path()) +
                                                " no string, integer or ObjectId to be its key");
    }
    if (key_path() != key_field) {
        if (const auto own = document[key_field]; own.exists() && key_text(own) != key) {
            throw Error(ErrorCode::unsupported,
                        "the document with the _id " + id() + " has another value in " +
                            quote(key_field) + "; if that field is the key, list " +
                            quote(collection) + " in the option \"keyed_by_field\", and if _id " +
                            "is, declare the collection with \"key: _id\"");
        }
    }
    return std::move(*key);
}

std::string Layout::decode(const Value& document) const {
    const auto key = key_of(document);
    const std::string_view shown =
        document[key_field].exists() ? std::string_view(key_field) : "_id";
    std::string out = "{";
    out.reserve(document.bytes().size());
    for (const auto& [name, value] : document) {
        if (name != shown && (name == "_id" || (has_vectors && name == vector_field))) {
            continue;
        }
        out += out.size() > 1 ? "," : "";
        append_string(out, name == shown ? key_field : name);
        out += ':';
        if (name == shown) {
            append_key(out, value, key);
        } else {
            append_json(out, value);
        }
    }
    out += '}';
    return out;
}

}  // namespace sheaf::mongo
