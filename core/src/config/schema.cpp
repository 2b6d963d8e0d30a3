#include "config/schema.hpp"

#include "config/encoding.hpp"
#include "config/scalars.hpp"
#include "config/suggest.hpp"
#include "json/check.hpp"
#include "json/number.hpp"

#include <algorithm>
#include <optional>
#include <vector>

namespace sheaf::detail {
namespace {

using Kind = Node::Kind;
using Type = Json::Type;

std::vector<std::string> strings_of(Json json) {
    std::vector<std::string> strings;
    if (json.type() == Type::string) {
        strings.push_back(json.string());
    }
    for (const auto& element : json) {
        const auto value = element.name.exists() ? element.name : element.value;
        strings.push_back(value.type() == Type::string ? value.string()
                                                       : std::string(value.text()));
    }
    return strings;
}

/// One level of a schema.
struct Rule {
    explicit Rule(Json json)
        : schema(json), types(strings_of(json["type"])), choices(json["enum"]) {
        const auto format = json["format"];
        is_path = format.is_string("path");
        is_duration = format.is_string("duration");
        is_size = format.is_string("size");
    }

    [[nodiscard]] bool names(std::string_view type) const {
        return std::ranges::find(types, type) != types.end();
    }
    [[nodiscard]] bool is_quantity() const { return is_duration || is_size; }
    [[nodiscard]] bool allows(std::string_view type) const {
        return types.empty() ? !is_path && !is_quantity() : names(type);
    }

    /// What it asks for, in an operator's words.
    [[nodiscard]] std::string wanted() const {
        if (choices.exists()) {
            return "one of " + joined(strings_of(choices));
        }
        std::vector<std::string> words;
        const auto add = [&](bool applies, const char* word) {
            if (applies) {
                words.emplace_back(word);
            }
        };
        add(is_duration, "a duration in whole milliseconds, such as 50ms, 1.5s or 2h");
        add(is_size, "a size in whole bytes, such as 4096, 64KiB or 10MB");
        add(is_path, "a path");
        add(names("boolean"), "true or false");
        add(names("integer") && !is_quantity(), "a whole number");
        add(names("number") && !is_quantity(), "a number");
        add(names("string") && !is_quantity() && !is_path, "text");
        add(names("array"), "a list");
        add(names("object"), "a map of keys and values");
        add(names("null"), "null");
        return joined(words, ", or ");
    }

    Json schema;
    std::vector<std::string> types;
    Json choices;
    bool is_path = false;
    bool is_duration = false;
    bool is_size = false;
};

/// A boolean or a number, if the rule allows the one that the text is.
std::optional<std::string> literal(const std::string& text, const Rule& rule) {
    // Where text would do, only what cannot be meant as text counts: not 010, not no.
    const bool strict = rule.allows("string") && !rule.is_quantity();
    if (rule.allows("boolean")) {
        if (auto value = read_boolean(text); value && (!strict || text.size() == value->size())) {
            return value;
        }
    }
    if (rule.is_quantity() || (strict && (Json(text).text() != text || check_json(text)))) {
        return std::nullopt;
    }
    if (rule.allows("number")) {
        return strict && Json(text).type() == Type::number ? text : read_number(text);
    }
    return rule.allows("integer") ? read_integer(text) : std::nullopt;
}

bool equal(Json a, Json b) {
    if (a.type() == Type::number && b.type() == Type::number) {
        return Number(a) == Number(b);
    }
    return a.type() == Type::string ? b.is_string(a.string()) : a.text() == b.text();
}

bool is_chosen(const Rule& rule, Json value) {
    bool found = !rule.choices.exists();
    for (const auto& choice : rule.choices) {
        found = found || equal(choice.value, value);
    }
    return found;
}

class Conformer {
public:
    Conformer(const std::filesystem::path& base_directory, RequiredKeys required)
        : base_(base_directory), required_(required) {}

    std::string value(const Node::Entry& entry, Json schema) {
        const Rule rule(schema);
        const auto kind = entry.value->kind;
        std::optional<std::string> json;
        if (kind == Kind::scalar) {
            json = scalar(*entry.value, rule);
        } else if (kind == Kind::null && rule.allows("null")) {
            json = "null";
        } else if (kind == Kind::list && rule.allows("array")) {
            json = list(*entry.value, schema["items"]);
        } else if (rule.allows("object") &&
                   (kind == Kind::map || (kind == Kind::null && rule.types.size() == 1))) {
            json = map(*entry.value, schema);
        }
        if (!json || !is_chosen(rule, Json(*json))) {
            refuse("expected " + rule.wanted() + ", but " + found(entry, rule));
        }
        check_range(Json(*json), rule);
        return std::move(*json);
    }

private:
    [[noreturn]] void refuse(const std::string& message) const {
        throw SettingError(pointer_, message);
    }

    std::string value_at(std::string_view name, const Node::Entry& entry, Json schema) {
        const auto size = pointer_.size();
        pointer_ += pointer_part(name);
        if (schema.text() == "false") {
            refuse("this is not allowed here");
        }
        auto json = value(entry, schema);
        pointer_.resize(size);
        return json;
    }

    [[nodiscard]] std::optional<std::string> scalar(const Node& node, const Rule& rule) const {
        auto typed = node.may_be_literal ? literal(node.text, rule) : std::nullopt;
        if (rule.is_quantity() && !typed) {
            return rule.is_duration ? read_duration(node.text) : read_size(node.text);
        }
        if (!node.may_be_text || rule.is_quantity() || !(rule.is_path || rule.allows("string"))) {
            return typed;
        }
        auto text = quote(node.text);
        if (typed && is_chosen(rule, Json(*typed)) &&
            (!node.quoted || !is_chosen(rule, Json(text)))) {
            return typed;
        }
        return rule.is_path ? quote(path(node.text)) : text;
    }

    [[nodiscard]] std::string path(const std::string& text) const {
        if (text.empty() || text.find('\0') != std::string::npos) {
            refuse("a path cannot be empty or hold a NUL character");
        }
        if (text.starts_with("~/")) {
            refuse("~ is not expanded; write ${HOME} instead");
        }
        return path_text(anchored(text_path(text), base_));
    }

    std::string list(const Node& node, Json items) {
        std::vector<std::string> elements;
        elements.reserve(node.entries.size());
        for (const auto& entry : node.entries) {
            elements.push_back(value_at(std::to_string(elements.size()), entry, items));
        }
        return '[' + joined(elements, ",") + ']';
    }

    std::string map(const Node& node, Json schema) {
        const auto properties = schema["properties"];
        const auto others = schema["additionalProperties"];
        const bool closed = others.exists() ? others.text() == "false" : properties.exists();
        std::vector<std::string> members;
        const auto add = [&](const std::string& key, const Node::Entry& entry, Json rule) {
            members.push_back(quote(key) + ':' + value_at(key, entry, rule));
        };
        for (const auto& entry : node.entries) {
            const auto property = properties[entry.key];
            if (!property.exists() && closed) {
                refuse_key(entry.key, strings_of(properties));
            }
            add(entry.key, entry, property.exists() ? property : others);
        }
        for (const auto& key : strings_of(properties)) {
            const auto fallback = properties[key]["default"];
            if (fallback.exists() && node.find(key) == nullptr) {
                add(key, json_tree(fallback), properties[key]);
            }
        }
        for (const auto& key : strings_of(schema["required"])) {
            if (required_ == RequiredKeys::must_exist && node.find(key) == nullptr &&
                !properties[key]["default"].exists()) {
                refuse("the key " + quote(key) + " is missing");
            }
        }
        return '{' + joined(members, ",") + '}';
    }

    [[noreturn]] void refuse_key(const std::string& key, const std::vector<std::string>& known) {
        // In {token:abc}, the value has become a part of the key.
        const auto name = key.substr(0, std::min<std::size_t>(key.find_first_of(":="), 100));
        pointer_ += pointer_part(key);
        if (name != key) {
            throw SettingError(pointer_,
                               "unknown key that starts with " + quote(name) +
                                   "; a key ends in a colon and a space",
                               true);
        }
        auto hint = did_you_mean(key, known);
        if (hint.empty()) {
            hint =
                known.empty() ? "; no key is allowed here" : "; the keys here are " + joined(known);
        }
        throw SettingError(pointer_, "unknown key " + quote(key) + hint, true);
    }

    void check_range(Json json, const Rule& rule) const {
        if (json.type() != Type::number) {
            return;
        }
        const std::string unit = rule.is_duration ? " ms" : rule.is_size ? " bytes" : "";
        const auto minimum = rule.schema["minimum"];
        const auto maximum = rule.schema["maximum"];
        if (minimum.type() == Type::number && Number(json) < Number(minimum)) {
            refuse("must be at least " + std::string(minimum.text()) + unit);
        }
        if (maximum.type() == Type::number && Number(json) > Number(maximum)) {
            refuse("must be at most " + std::string(maximum.text()) + unit);
        }
    }

    /// A value is shown only if it is written in the file, in a place that is not for secrets.
    static std::string found(const Node::Entry& entry, const Rule& rule) {
        const auto& node = *entry.value;
        if (node.kind == Kind::null) {
            return "it is empty; give it a value, or leave it out";
        }
        if (node.kind != Kind::scalar) {
            return node.kind == Kind::list ? "found a list" : "found a map";
        }
        if (!node.variables.empty()) {
            return "got something else from " + node.variables;
        }
        if (!node.may_be_literal && literal(node.text, rule) && !rule.choices.exists()) {
            return "found text; remove the quotes";
        }
        const bool harmless = rule.choices.exists() || rule.is_quantity() ||
                              rule.names("boolean") || rule.names("integer") ||
                              rule.names("number");
        auto words = node.may_be_text ? std::string("found text") : "found a number or a boolean";
        if (harmless && entry.line != 0 && node.text.size() <= 40) {
            words = "found " + quote(node.text);
        }
        if (rule.names("array")) {
            return words + "; for a list of one, put it in [ ]";
        }
        if (rule.names("object") && node.text.find_first_of(":=") != std::string::npos) {
            return words + "; a key ends in a colon and a space";
        }
        return words + did_you_mean(node.text, strings_of(rule.choices));
    }

    const std::filesystem::path& base_;
    RequiredKeys required_;
    std::string pointer_;
};

}  // namespace

std::string conform(const Node::Entry& root, Json schema,
                    const std::filesystem::path& base_directory, RequiredKeys required) {
    return Conformer(base_directory, required).value(root, schema);
}

std::string describe(const SettingError& fault, std::string_view file, const Node::Entry& root,
                     std::string_view owner, const std::string& root_path) {
    const std::string_view pointer = fault.pointer();
    const auto named = fault.is_about_key() ? pointer.substr(0, pointer.rfind('/')) : pointer;
    const auto path = locate(root, root_path, named).path;
    return at_line(file, locate(root, root_path, pointer).line,
                   std::string(owner) + path + (path.empty() ? "" : ": ") + fault.what());
}

}  // namespace sheaf::detail
