#include "schema/sdl.hpp"

#include "schema/introspection.hpp"
#include "schema/sdl_tokens.hpp"
#include "schema/words.hpp"

#include <set>
#include <utility>

namespace sheaf::graphql {
namespace {

class SdlParser {
public:
    explicit SdlParser(std::string_view text) : tokens_(text) {}

    Schema read() && {
        while (tokens_.kind() != SdlTokens::Kind::end) {
            read_definition();
        }
        for (const auto& [interface, object] : implementations_) {
            if (const auto found = schema_.types.find(interface);
                found != schema_.types.end() && found->second.kind == Kind::interface) {
                found->second.possible_types.push_back(object);
            }
        }
        for (const auto& name : used_) {
            schema_.types[name].name = name;
        }
        default_root(schema_.query, "Query");
        default_root(schema_.mutation, "Mutation");
        return std::move(schema_);
    }

private:
    using Kind = TypeDefinition::Kind;

    void default_root(std::string& root, const char* name) const {
        if (const auto* type = schema_.type(name);
            root.empty() && !names_roots_ && type != nullptr && type->kind == Kind::object) {
            root = name;
        }
    }

    void check_depth(int depth) const {
        constexpr int max_depth = 64;
        if (depth > max_depth) {
            throw tokens_.error("this is nested too deeply");
        }
    }

    void skip_description() {
        if (tokens_.kind() == SdlTokens::Kind::string) {
            tokens_.advance();
        }
    }

    void skip_value(int depth) {
        check_depth(depth);
        if (tokens_.accept("[")) {
            while (!tokens_.accept("]")) {
                skip_value(depth + 1);
            }
        } else if (tokens_.accept("{")) {
            skip_named_values("}", depth + 1);
        } else if (tokens_.kind() == SdlTokens::Kind::punctuation ||
                   tokens_.kind() == SdlTokens::Kind::end) {
            throw tokens_.error("expected a value");
        } else {
            tokens_.advance();
        }
    }

    void skip_named_values(std::string_view close, int depth) {
        while (!tokens_.accept(close)) {
            tokens_.expect_name();
            tokens_.expect(":");
            skip_value(depth);
        }
    }

    /// Gives whether @deprecated is among them.
    bool read_directives() {
        bool deprecated = false;
        while (tokens_.accept("@")) {
            deprecated = tokens_.expect_name() == "deprecated" || deprecated;
            if (tokens_.accept("(")) {
                skip_named_values(")", 0);
            }
        }
        return deprecated;
    }

    std::string read_type(int depth = 0) {
        check_depth(depth);
        std::string text;
        if (tokens_.accept("[")) {
            text = '[' + read_type(depth + 1) + ']';
            tokens_.expect("]");
        } else {
            text = *used_.insert(tokens_.expect_name()).first;
        }
        return tokens_.accept("!") ? text + '!' : text;
    }

    /// Leaves out those that are deprecated, as introspection does.
    void read_inputs(std::string_view open, std::string_view close, std::vector<InputValue>& out) {
        for (const bool opened = tokens_.accept(open); opened && !tokens_.accept(close);) {
            skip_description();
            InputValue input;
            input.name = tokens_.expect_name();
            tokens_.expect(":");
            input.type.text = read_type();
            if (tokens_.accept("=")) {
                input.has_default = true;
                input.defaults_to_null = tokens_.text() == "null";
                skip_value(0);
            }
            if (!read_directives() || input.is_required()) {
                out.push_back(std::move(input));
            }
        }
    }

    void read_object(TypeDefinition& type) {
        if (tokens_.accept("implements")) {
            tokens_.accept("&");
            do {
                auto interface = tokens_.expect_name();
                if (type.kind == Kind::object) {
                    implementations_.emplace(std::move(interface), type.name);
                }
            } while (tokens_.accept("&"));
        }
        read_directives();
        for (const bool opened = tokens_.accept("{"); opened && !tokens_.accept("}");) {
            skip_description();
            FieldDefinition field;
            field.name = tokens_.expect_name();
            read_inputs("(", ")", field.arguments);
            tokens_.expect(":");
            field.type.text = read_type();
            field.is_deprecated = read_directives();
            type.fields.push_back(std::move(field));
        }
    }

    std::vector<std::string> read_alternatives() {
        std::vector<std::string> names;
        tokens_.accept("|");
        do {
            names.push_back(tokens_.expect_name());
        } while (tokens_.accept("|"));
        return names;
    }

    void read_enum_values(TypeDefinition& type) {
        for (const bool opened = tokens_.accept("{"); opened && !tokens_.accept("}");) {
            skip_description();
            auto name = tokens_.expect_name();
            if (!read_directives()) {
                type.enum_values.push_back(std::move(name));
            }
        }
    }

    void read_roots() {
        read_directives();
        for (const bool opened = tokens_.accept("{"); opened && !tokens_.accept("}");) {
            if (!is_among(tokens_.text(), "query mutation subscription")) {
                throw tokens_.error("expected query, mutation or subscription");
            }
            const auto operation = tokens_.expect_name();
            tokens_.expect(":");
            auto name = tokens_.expect_name();
            if (operation != "subscription") {
                (operation == "query" ? schema_.query : schema_.mutation) = std::move(name);
            }
        }
    }

    void skip_directive_definition() {
        tokens_.expect("@");
        tokens_.expect_name();
        std::vector<InputValue> arguments;
        read_inputs("(", ")", arguments);
        tokens_.accept("repeatable");
        tokens_.expect("on");
        read_alternatives();
    }

    Kind read_kind() {
        for (const auto& [keyword, kind] : {std::pair{"type", Kind::object},
                                            {"interface", Kind::interface},
                                            {"union", Kind::union_of},
                                            {"enum", Kind::enumeration},
                                            {"input", Kind::input},
                                            {"scalar", Kind::scalar}}) {
            if (tokens_.accept(keyword)) {
                return kind;
            }
        }
        throw tokens_.error("expected a definition, such as \"type\" or \"input\"");
    }

    /// An extension may come before its type, or without it, as in a federated schema.
    void read_type_definition() {
        const auto kind = read_kind();
        if (const auto* known = schema_.type(tokens_.text());
            known != nullptr && known->kind != kind) {
            throw tokens_.error(known->name + " is already another kind of type");
        }
        const auto name = tokens_.expect_name();
        auto& type = schema_.types[name];
        type.name = name;
        type.kind = kind;
        if (kind == Kind::object || kind == Kind::interface) {
            read_object(type);
            return;
        }
        read_directives();
        if (kind == Kind::input) {
            read_inputs("{", "}", type.input_fields);
        } else if (kind == Kind::enumeration) {
            read_enum_values(type);
        } else if (kind == Kind::union_of && tokens_.accept("=")) {
            const auto names = read_alternatives();
            type.possible_types.insert(type.possible_types.end(), names.begin(), names.end());
        }
    }

    void read_definition() {
        skip_description();
        const bool extends = tokens_.accept("extend");
        if (tokens_.accept("schema")) {
            names_roots_ = names_roots_ || !extends;
            read_roots();
        } else if (!extends && tokens_.accept("directive")) {
            skip_directive_definition();
        } else {
            read_type_definition();
        }
    }

    SdlTokens tokens_;
    Schema schema_;
    bool names_roots_ = false;
    std::set<std::string> used_;
    /// Each interface with an object type that implements it.
    std::set<std::pair<std::string, std::string>> implementations_;
};

/// Whether the text opens as a definition does. "type: object" is YAML.
bool opens_as_sdl(std::string_view text) {
    try {
        SdlTokens tokens(text);
        if (tokens.kind() == SdlTokens::Kind::string) {
            tokens.advance();
        }
        tokens.accept("extend");
        const auto keyword = tokens.expect_name();
        if (keyword == "schema" || keyword == "directive") {
            return is_among(tokens.text(), "{ @");
        }
        return is_among(keyword, "type interface union enum input scalar") &&
               tokens.kind() == SdlTokens::Kind::name;
    } catch (const Error&) {
        return false;
    }
}

}  // namespace

Schema read_sdl(std::string_view text) {
    return SdlParser(text).read();
}

std::optional<Schema> read_schema_file(std::string_view text, bool is_json) {
    if (!is_json) {
        return opens_as_sdl(text) ? std::optional(read_sdl(text)) : std::nullopt;
    }
    Json value(text.substr(text.starts_with(byte_order_mark) ? byte_order_mark.size() : 0));
    for (const auto* name : {"data", "__schema"}) {
        if (const auto inner = value[name]; inner.exists()) {
            value = inner;
        }
    }
    const bool is_schema = value["queryType"].exists() && value["types"].exists();
    return is_schema ? std::optional(read_introspection(value)) : std::nullopt;
}

}  // namespace sheaf::graphql
