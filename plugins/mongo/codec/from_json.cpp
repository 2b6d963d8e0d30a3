#include "codec/from_json.hpp"

#include "codec/numbers.hpp"
#include "codec/to_json.hpp"

#include <algorithm>
#include <array>

namespace sheaf::mongo {
namespace {

/// MongoDB's limit, in which the document itself is the first level.
constexpr int max_depth = 100;

bool names_a_type(Json name) {
    constexpr std::array<std::string_view, 14> names{
        "$oid",       "$date",   "$numberDecimal", "$numberDouble",      "$numberLong",
        "$numberInt", "$binary", "$timestamp",     "$regularExpression", "$minKey",
        "$maxKey",    "$code",   "$symbol",        "$undefined"};
    const auto text = name.text();
    return text.starts_with("\"$") &&
           std::ranges::find(names, text.substr(1, text.size() - 2)) != names.end();
}

/// libbson's reader has a state for each "$" name, and aborts on some sequences of them. This lets
/// through only the flat shapes that Extended JSON defines.
bool has_wrapper_shape(const Json::Member& wrapper) {
    const auto has = [&wrapper](std::initializer_list<std::string_view> names, Json::Type type) {
        std::size_t count = 0;
        for (const auto& [name, value] : wrapper.value) {
            if (!name.exists() || value.type() != type ||
                std::ranges::find(names, name.string()) == names.end()) {
                return false;
            }
            ++count;
        }
        return count == names.size();
    };
    const auto is = [&wrapper](std::string_view name) { return wrapper.name.is_string(name); };
    if (is("$binary")) {
        return has({"base64", "subType"}, Json::Type::string);
    }
    if (is("$regularExpression")) {
        return has({"pattern", "options"}, Json::Type::string);
    }
    if (is("$timestamp")) {
        return has({"t", "i"}, Json::Type::number);
    }
    if (is("$minKey") || is("$maxKey") || is("$undefined")) {
        return wrapper.value.text() == (is("$undefined") ? "true" : "1");
    }
    return wrapper.value.type() == Json::Type::string ||
           (is("$date") && has({"$numberLong"}, Json::Type::string));
}

/// Equal but for spaces, escapes and the order of members.
bool is_equivalent(Json a, Json b) {
    if (a.type() == Json::Type::string) {
        return b.is_string(a.string());
    }
    if (a.type() != b.type() || (a.type() != Json::Type::object && a.type() != Json::Type::array)) {
        return a.text() == b.text();
    }
    auto other = b.begin();
    for (const auto& [name, value] : a) {
        if (other == Json::end() ||
            !is_equivalent(value,
                           name.text() == other->name.text() ? other->value : b[name.string()])) {
            return false;
        }
        ++other;
    }
    return other == Json::end();
}

}  // namespace

std::optional<Bson> read_extended_json(Json json) {
    auto members = json.begin();
    if (members == Json::end()) {
        return std::nullopt;
    }
    const auto first = *members;
    if (!names_a_type(first.name) || ++members != Json::end() || !has_wrapper_shape(first)) {
        return std::nullopt;
    }
    auto text = R"({"v":)" + std::string(json.text()) + "}";
    // libbson reads a time zone only without the colon that RFC 3339 gives it.
    if (const auto end = text.rfind('"'); first.name.is_string("$date") && text[end - 3] == ':' &&
                                          (text[end - 6] == '+' || text[end - 6] == '-')) {
        text.erase(end - 3, 1);
    }
    auto* document = bson_new_from_json(reinterpret_cast<const std::uint8_t*>(text.data()),
                                        static_cast<ssize_t>(text.size()), nullptr);
    if (document == nullptr) {
        return std::nullopt;
    }
    auto wrapped = Bson::adopt(document);
    return wrapped["v"].exists() ? std::optional(std::move(wrapped)) : std::nullopt;
}

bool shows_as(const Value& stored, Json json) {
    try {
        return stored.exists() && is_equivalent(json, Json(to_json(stored)));
    } catch (const Error&) {
        return false;
    }
}

void Encoder::add(Bson& document, const Json::Member& member) {
    field_ = member.name;
    std::string buffer;
    const auto name = name_of(member.name, buffer);
    const auto example = examples_.find(name);
    append(document, name, member.value, example.exists() ? example : stored_.find(name), 1);
}

std::string_view Encoder::name_of(Json name, std::string& buffer) {
    const auto text = text_of(name, buffer);
    if (buffer.find('\0') != std::string::npos) {
        refuse(ErrorCode::bad_request, "has a name with a NUL character, which BSON cannot hold");
    }
    return text;
}

std::string_view Encoder::text_of(Json string, std::string& buffer) {
    const auto inner = string.text().substr(1, string.text().size() - 2);
    if (inner.find('\\') == std::string_view::npos) {
        return inner;
    }
    verbatim_ = false;
    buffer = string.string();
    return buffer;
}

void Encoder::append(Bson& out, std::string_view name, Json value, const Value& stored, int depth) {
    std::string buffer;
    switch (value.type()) {
        case Json::Type::string: out.add(name, text_of(value, buffer)); break;
        case Json::Type::number: out.add(name, number(value, stored)); break;
        case Json::Type::boolean: out.add(name, value.boolean()); break;
        case Json::Type::array: out.add(name, container(value, stored, depth + 1)); break;
        case Json::Type::object: append_object(out, name, value, stored, depth); break;
        default: out.add(name, nullptr);
    }
}

void Encoder::append_object(Bson& out, std::string_view name, Json value, const Value& stored,
                            int depth) {
    if (!value.text().substr(detail::skip_space(value.text(), 1)).starts_with("\"$")) {
        out.add(name, container(value, stored, depth + 1));
        return;
    }
    verbatim_ = false;
    if (shows_as(stored, value)) {
        out.add(name, stored);
        return;
    }
    const auto typed = read_extended_json(value);
    if (!typed) {
        out.add(name, container(value, stored, depth + 1));
        return;
    }
    const auto held = (*typed)["v"];
    const auto spelling = to_json(held);
    if (held.type() != BSON_TYPE_DATE_TIME && !is_equivalent(value, Json(spelling))) {
        refuse(ErrorCode::bad_request,
               "holds Extended JSON that would read back differently; write it as " +
                   spelling.substr(0, 200));
    }
    out.add(name, held);
}

Value Encoder::number(Json value, const Value& stored) {
    const auto held = to_number(value.text());
    switch (held.type()) {
        case BSON_TYPE_INT32:
            return stored.type() == BSON_TYPE_INT64 ? Value(value.integer()) : held;
        case BSON_TYPE_INT64: return held;
        case BSON_TYPE_EOD:
            refuse(ErrorCode::bad_request,
                   "holds a number that BSON cannot keep exactly (at most 34 significant digits, "
                   "and an exponent from -6176 to 6111); store it as a string");
        default: verbatim_ = verbatim_ && to_json(held) == value.text(); return held;
    }
}

Bson Encoder::container(Json value, const Value& stored, int depth) {
    if (depth > max_depth) {
        refuse(ErrorCode::too_large, "is nested deeper than MongoDB's limit of 100 levels");
    }
    const bool named = value.type() == Json::Type::object;
    auto out = named ? Bson() : Bson::array();
    std::size_t count = 0;
    std::size_t unspaced = 0;
    Members old(stored);
    for (const auto& member : value) {
        std::string buffer = named ? std::string() : std::to_string(count);
        const auto name = named ? name_of(member.name, buffer) : std::string_view(buffer);
        append(out, name, member.value, old.find(name), depth);
        unspaced += member.name.text().size() + (named ? 1 : 0) + member.value.text().size() + 1;
        ++count;
    }
    verbatim_ = verbatim_ && value.text().size() == std::max<std::size_t>(unspaced, 1) + 1;
    return out;
}

void Encoder::refuse(ErrorCode code, const std::string& reason) const {
    throw Error(code, "the field " + std::string(field_.text().substr(0, 200)) + " " + reason);
}

}  // namespace sheaf::mongo
