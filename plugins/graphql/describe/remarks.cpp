#include "describe/remarks.hpp"

#include <algorithm>

namespace sheaf::graphql::describe {
namespace {

bool is_number_as_text(const Api& api, const TypeRef& type) {
    const auto name = folded(type.name());
    if (api.type_of(type).kind != TypeDefinition::Kind::scalar || api.product == Product::hasura) {
        return false;
    }
    return is_among(name, "decimal bigdecimal bigfloat bignumber numeric money") ||
           (is_among(name, "bigint biginteger graphqlbigint int64") &&
            api.product != Product::graphene_django);
}

/// How `inputs` take a link, such as "category: {set: KEY}". Empty if they take it as it is
/// selected, and nothing if they do not take it.
std::optional<std::string> written_form(const Api& api, const Link& link,
                                        std::span<const InputValue> inputs) {
    const auto name = folded(link.field->name);
    const auto& key = link.key->name;
    const auto input = std::ranges::find_if(inputs, [&](const InputValue& one) {
        const auto own = folded(one.name);
        return own == name || own == name + "id" || own == name + folded(key);
    });
    if (input == inputs.end()) {
        return std::nullopt;
    }
    const auto& type = api.type_of(input->type);
    if (type.is_leaf()) {
        return input->name + ": KEY";
    }
    if (type.input_field(key) != nullptr) {
        return "";
    }
    for (const auto* verb : {"set", "connect"}) {
        if (const auto* inner = type.input_field(verb)) {
            return input->name + ": {" + verb + ": " +
                   (api.is_leaf(inner->type) ? "KEY" : '{' + key + ": KEY}") + '}';
        }
    }
    return input->name + ": " + type.name;
}

/// A serializer's payload has "draft" where a query has the enum value DRAFT, and 1 for "1".
std::vector<std::string> retyped_by_writes(const Api& api, const Collection& collection,
                                           std::span<const Choice> choices) {
    std::vector<std::string> names;
    for (const auto* field : leaves_of(api, collection)) {
        const auto retypes = [&](const Choice& choice) {
            const auto* type = choice.route.result.type;
            const auto* own = type != nullptr ? type->field(field->name) : nullptr;
            return choice.is_sure() && !choice.route.record_inputs.empty() &&
                   !choice.route.has_opaque_result && own != nullptr &&
                   own->type.name() != field->type.name();
        };
        if (std::ranges::any_of(choices, retypes)) {
            names.push_back(field->name);
        }
    }
    return names;
}

void remark_on_links(const Api& api, const Collection& collection, std::span<const Choice> choices,
                     std::vector<std::string>& remarks) {
    std::vector<std::string> forms;
    std::vector<std::string> read_only;
    for (const auto& link : collection.links) {
        bool is_written = false;
        bool is_taken = false;
        for (const auto& choice : choices) {
            if (!choice.is_sure() || choice.route.record_inputs.empty()) {
                continue;
            }
            const auto form = written_form(api, link, choice.route.record_inputs);
            is_written = true;
            is_taken = is_taken || form.has_value();
            if (form && !form->empty() && std::ranges::count(forms, *form) == 0) {
                forms.push_back(*form);
            }
        }
        if (is_written && !is_taken) {
            read_only.push_back(link.field->name);
        }
    }
    if (!forms.empty()) {
        remarks.push_back("To write a relation, an item must give " + joined(forms, ", ") + '.');
    }
    if (!read_only.empty()) {
        remarks.push_back("Writes do not take " + joined(read_only, ", ") + '.');
    }
    if (!collection.unreturned_links.empty()) {
        remarks.push_back("Left out, because a mutation's result lacks the related record: " +
                          joined(collection.unreturned_links, ", ") + ". Exports lose that link.");
    }
    if (collection.has_more_links) {
        remarks.emplace_back("Some relations are left out, to keep this short.");
    }
}

}  // namespace

std::vector<std::string> remarks_on(const Api& api, const Collection& collection,
                                    std::span<const Choice> choices) {
    std::vector<std::string> remarks;
    if (collection.filters_by_raw_key) {
        remarks.push_back(collection.key->name +
                          " is a Relay global id, but filters take the database's own keys. So no "
                          "fetch or condition uses a filter on it.");
    }
    std::vector<std::string> texts;
    for (const auto* field : leaves_of(api, collection)) {
        if (field != collection.key && is_number_as_text(api, field->type)) {
            texts.push_back(field->name);
        }
    }
    if (!texts.empty()) {
        remarks.push_back("Sheaf compares and sorts " + joined(texts, ", ") +
                          R"( as text if sent as text: "9" is above "10".)");
    }
    if (const auto names = retyped_by_writes(api, collection, choices); !names.empty()) {
        remarks.push_back(
            "Writes return these in other types than reads do: " + joined(names, ", ") + '.');
    }
    remark_on_links(api, collection, choices, remarks);
    return remarks;
}

bool has_unbatched_write(std::span<const Choice> choices) {
    return std::ranges::any_of(choices, [&](const Choice& one) {
        const auto is_for_many = [&](const Choice& other) {
            return other.is_sure() && other.name == std::string(one.name) + "_many";
        };
        return one.writes && one.is_sure() && !one.name.ends_with("_many") &&
               one.route.field->type.is_non_null() && std::ranges::none_of(choices, is_for_many);
    });
}

}  // namespace sheaf::graphql::describe
