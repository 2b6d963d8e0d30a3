#include "records/layout.hpp"

#include "codec/from_json.hpp"
#include "codec/to_json.hpp"
#include "records/stored_types.hpp"

#include <sheaf/sdk/edit.hpp>

#include <algorithm>

namespace sheaf::mongo {
namespace {

void append_key(std::string& out, const Value& stored_key, std::string_view text) {
    if (key_integer(stored_key)) {
        out += text;
    } else {
        append_string(out, text);
    }
}

/// A document's `_id`, and its key field if it has one beside that.
struct StoredKey {
    Value id;
    Value own_field;
};

StoredKey choose_stored_key(const Layout& layout, Json given, std::string_view key,
                            const Value& stored, const Value& examples, const Value& usual_key) {
    const bool is_number = given.type() == Json::Type::number;
    const auto fits = [&](const Value& value) {
        return value.exists() && key_integer(value).has_value() == is_number &&
               key_text(value) == key;
    };
    const auto first_fit = [&](std::initializer_list<Value> values, const Value& otherwise) {
        const auto* found = std::ranges::find_if(values, fits);
        return found != values.end() ? *found : otherwise;
    };
    const auto& field = layout.key_field;
    const auto plain = layout.new_key(given, key);
    auto id = stored["_id"];
    if (layout.keyed_by_field) {
        id = id.exists() ? id : examples["_id"];
        return {id.exists() ? id : Value(new_object_id()),
                first_fit({stored[field], examples[field], usual_key}, plain)};
    }
    const bool has_both = field != "_id" && key_text(examples["_id"]) == key;
    if (!id.exists()) {
        id = has_both ? examples["_id"] : first_fit({examples[field], usual_key}, plain);
    }
    const bool retyped = key_integer(id).has_value() != is_number;
    if (field == "_id" || !(retyped || has_both || stored[field].exists())) {
        return {id, {}};
    }
    return {id, first_fit({stored[field], examples[field]}, is_number ? plain : Value(key))};
}

}  // namespace

std::string name_of_document(const Value& document) {
    const auto id = document["_id"];
    try {
        const auto text = id.exists() ? to_json(id) : "of none";
        auto length = std::min<std::size_t>(text.size(), 200);
        while ((static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U) {
            --length;
        }
        return "the document with the _id " + text.substr(0, length);
    } catch (const Error&) {
        return "the document with the _id " + literal_entry(id).substr(0, 200);
    }
}

Value UsualKeys::among(const Value& forms) {
    const auto form = forms["1"];
    if (form.type() != BSON_TYPE_BINARY && form.type() != BSON_TYPE_DATE_TIME) {
        return {};
    }
    if (!in_use_.contains(form.type())) {
        const auto path = layout_.key_path();
        const auto filter = where(path, "$type", static_cast<std::int32_t>(form.type()));
        const auto only_key = object({{path, 1}});
        in_use_[form.type()] =
            connection_.find_one(layout_.collection, filter, {.projection = only_key}).has_value();
    }
    return in_use_[form.type()] ? form : Value();
}

Value Layout::new_key(Json given, std::string_view key) const {
    if (given.type() == Json::Type::number) {
        return Value::narrow(given.integer());
    }
    const auto id = keyed_by_field ? std::nullopt : parse_object_id(key);
    return id ? Value(*id) : Value(key);
}

Layout::Encoded Layout::encode(Json item, std::string_view key, const Value& stored,
                               const Value& vector, const Value& usual_key) const {
    const auto given = item[key_field];
    const bool is_number = given.type() == Json::Type::number;
    const bool is_given = is_number || given.type() == Json::Type::string;
    // Another program may have stored a field of that name, which is then data like any other.
    auto types =
        item.text().find(types_member) != std::string_view::npos ? item[types_member] : Json();
    types = types.exists() && shows_as(stored[types_member], types) ? Json() : types;
    const auto holder =
        types.exists() ? std::optional(read_stored_types(types, key_field, key)) : std::nullopt;
    const auto examples = holder ? Value(*holder) : Value();
    const auto [id, own_field] = choose_stored_key(*this, given, key, stored, examples, usual_key);

    Encoded out;
    out.document.add("_id", id);
    if (!given.exists()) {
        out.document.add(key_field, own_field);
    }

    Encoder encoder(stored, examples);
    std::size_t unspaced = 1;
    bool key_is_in_place = own_field.exists();
    for (const auto& member : item) {
        if (member.value.text().data() == given.text().data()) {
            key_is_in_place = (own_field.exists() ||
                               (unspaced == 1 && key_integer(id).has_value() == is_number)) &&
                              member.name.text().size() == key_field.size() + 2;
            out.document.add(key_field, own_field);
        } else if (types.exists() && member.name.is_string(types_member)) {
            out.document.add(types_member, examples[types_member]);
        } else if (member.name.is_string("_id")) {
            throw Error(ErrorCode::bad_request,
                        "MongoDB keeps the field \"_id\" for the key; rename it, or declare the "
                        "collection with \"key: _id\"");
        } else if (has_vectors && member.name.is_string(vector_field)) {
            throw Error(ErrorCode::bad_request, quote(vector_field) + " is a reserved field");
        } else {
            encoder.add(out.document, member);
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
    out.verbatim = !types.exists() && encoder.verbatim() && key_is_in_place && key_is_plain &&
                   unspaced == item.text().size();
    return out;
}

std::string Layout::key_of(const Value& document) const {
    auto key = key_text(document[key_path()]);
    if (!key) {
        throw Error(ErrorCode::unsupported,
                    name_of_document(document) + " has in " + quote(key_path()) +
                        " no string, number, ObjectId, binary value or date to be its key");
    }
    if (key_path() != key_field) {
        if (const auto own = document[key_field]; own.exists() && key_text(own) != key) {
            throw Error(ErrorCode::unsupported,
                        name_of_document(document) + " has another value in " + quote(key_field) +
                            "; if that field is the key, list " + quote(collection) +
                            " in the option \"keyed_by_field\", and if _id " +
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
    try {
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
    } catch (const Error& error) {
        throw Error(error.code(), name_of_document(document) + " " + error.what());
    }
    out += '}';
    return out;
}

std::string Layout::decode_for_copy(const Value& document, bool has_usual_key) const {
    auto item = decode(document);
    const auto key = key_of(document);
    const bool has_both = key_field != "_id" && document[key_field].exists();
    const auto shown = document[has_both ? std::string_view(key_field) : "_id"];
    const auto plain = new_key(Json(item)[key_field], key);

    Bson entries;
    if (const auto id = document["_id"]; has_both && id.exists()) {
        entries.add("_id", array({literal_entry(id), key}));
    }
    const bool is_string = shown.type() == BSON_TYPE_UTF8;
    if (shown.type() != plain.type() || (is_string && has_usual_key) ||
        (has_both && shown.type() == BSON_TYPE_OID)) {
        entries.add(key_field, key_entry(shown));
    }
    for (const auto& [name, value] : document) {
        if (name == types_member) {
            entries.add(name, literal_entry(value));
        } else if (name != "_id" && name != key_field && !(has_vectors && name == vector_field)) {
            describe_value(entries, name, value);
        }
    }
    if (document[types_member].exists()) {
        return plugin::with_member(Json(item), types_member, to_json(entries));
    }
    if (!entries.empty()) {
        item.back() = ',';
        item += quote(types_member) + ":" + to_json(entries) + "}";
    }
    return item;
}

}  // namespace sheaf::mongo
