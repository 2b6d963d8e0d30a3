#include "describe/collection.hpp"

#include "describe/result.hpp"

#include <algorithm>

namespace sheaf::graphql::describe {
namespace {

bool is_selectable(const FieldDefinition& field) {
    return !field.is_deprecated && !field.has_required_argument();
}

}  // namespace

std::string embedded_selection(const Api& api, const FieldDefinition& field) {
    constexpr std::size_t max_fields = 8;
    const auto& type = api.type_of(field.type);
    // Strapi 4 keeps all of a record but its key under `attributes`.
    const bool is_body = field.name == "attributes";
    if (type.kind != TypeDefinition::Kind::object || field.is_deprecated ||
        !field.arguments.empty() || has_usual_key(type) ||
        has_word(field.name, "count aggregate func") ||
        (type.fields.size() > max_fields && !is_body)) {
        return {};
    }
    std::vector<std::string> names;
    for (const auto& inner : type.fields) {
        if (!api.is_leaf(inner.type) && !is_body) {
            return {};
        }
        if (api.is_leaf(inner.type) && is_selectable(inner)) {
            names.push_back(inner.name);
        }
    }
    return names.empty() ? "" : field.name + " { " + joined(names, " ") + " }";
}

std::optional<Phrase> Collection::phrase(std::string_view field_name) const {
    std::optional<Phrase> best;
    for (const auto& noun : nouns) {
        auto found = phrase_around(field_name, noun);
        if (found && (!best || found->frame.size() < best->frame.size())) {
            best = std::move(found);
        }
    }
    return best;
}

bool Collection::names_key(std::string_view input_name) const {
    const auto text = folded(input_name);
    const auto own = folded(key->name);
    if (text == own) {
        return true;
    }
    const auto is_other_field = [&](const auto& field) { return folded(field.name) == text; };
    const auto is_qualified = [&](const std::string& noun) {
        return text.ends_with(own) && same_noun(text.substr(0, text.size() - own.size()), noun);
    };
    return (std::ranges::any_of(nouns, is_qualified) || (text == "pk" && !has_global_key) ||
            (text == "id" &&
             std::ranges::any_of(nouns,
                                 [&](const std::string& noun) { return own == noun + "id"; }))) &&
           std::ranges::none_of(type->fields, is_other_field);
}

bool Collection::names_keys(std::string_view input_name) const {
    return names_key(input_name) ||
           (input_name.ends_with('s') && type->field(input_name) == nullptr &&
            (input_name == "keys" || names_key(input_name.substr(0, input_name.size() - 1))));
}

bool Collection::takes_key(const TypeRef& input) const {
    const auto scalar = input.name();
    if (scalar == key->type.name() || scalar == "ID") {
        return true;
    }
    if (has_global_key) {
        return false;
    }
    return scalar == "GraphQLStringOrFloat" ||
           (key_type == "integer" ? scalar == "Int" : is_among(scalar, "String UUID"));
}

std::vector<const FieldDefinition*> leaves_of(const Api& api, const Collection& collection) {
    std::vector leaves{collection.key};
    for (const auto& field : collection.type->fields) {
        // These only spell the key in another way, and no input takes them.
        const bool repeats_key =
            field.type.text == "ID!" && (field.name == "nodeId" || collection.key->name == "rowId");
        if (&field != collection.key && !repeats_key && is_selectable(field) &&
            api.is_leaf(field.type)) {
            leaves.push_back(&field);
        }
    }
    return leaves;
}

std::string selection_of(const Api& api, const Collection& collection) {
    std::vector<std::string> parts;
    for (const auto* field : leaves_of(api, collection)) {
        parts.push_back(field->name);
    }
    for (const auto& field : collection.type->fields) {
        if (auto part = embedded_selection(api, field); !part.empty()) {
            parts.push_back(std::move(part));
        }
    }
    for (const auto& link : collection.links) {
        parts.push_back(link.field->name + " { " + link.key->name + " }");
    }
    return joined(parts, " ");
}

std::string_view filter_type(const Api& api, const TypeRef& type) {
    const auto name = folded(type.name());
    if (type.is_list() || api.type_of(type).kind != TypeDefinition::Kind::scalar) {
        return {};
    }
    if (is_among(name, "bigint long int64")) {
        const bool is_text =
            api.product == Product::postgraphile || api.product == Product::pg_graphql;
        return is_text ? "string" : "integer";
    }
    if (is_among(name, "string id uuid")) {
        return "string";
    }
    if (is_among(name, "float float8")) {
        return "number";
    }
    if (name == "int") {
        return "integer";
    }
    return name == "boolean" ? "boolean" : "";
}

bool is_sortable(const Api& api, const TypeRef& type) {
    const auto filter = filter_type(api, type);
    return !filter.empty() && filter != "string" &&
           (is_among(type.name(), "Int Float Boolean") || api.product == Product::hasura ||
            api.product == Product::graphene_django);
}

}  // namespace sheaf::graphql::describe
