#include "describe/inputs.hpp"

#include <algorithm>
#include <array>

namespace sheaf::graphql::describe {
namespace {

constexpr std::string_view filter_names =
    "where filter filters filterby condition by pkcolumns lookup criteria";
constexpr std::string_view wrapper_words =
    "input data object record item values attributes fields params args payload patch set "
    "changes body request dto new create update delete pagination paging page options";

struct Spelling {
    /// Folded, as a field of an object of operators, or as the end of an argument's name.
    std::string_view operators;
    /// Starts of a name, as in `minVotes`. These and words such as "below" may include their
    /// bound or not, so they serve only a strict comparison.
    std::string_view prefix;
};

constexpr std::array<Spelling, 6> spellings{{{"eq equals equalto exact", ""},
                                             {"in inlist inarray", ""},
                                             {"lt lessthan below", "max"},
                                             {"lte le lessthanorequalto lessthanequal", ""},
                                             {"gt greaterthan above", "min"},
                                             {"gte ge greaterthanorequalto greaterthanequal", ""}}};

bool wraps(const Collection& collection, const InputValue& input) {
    const auto phrase = collection.phrase(input.name);
    if (phrase && collection.type->field(input.name) == nullptr) {
        return phrase->qualifier.empty() && all_among(phrase->frame, wrapper_words);
    }
    return all_among(words_of(input.name), wrapper_words) &&
           (collection.type->field(input.name) == nullptr || is_among(input.name, "input data") ||
            input.name == "_set");
}

bool takes_value(const Api& api, const Collection& collection, const FieldDefinition& field,
                 const TypeRef& input, Comparison comparison) {
    if (!api.is_leaf(input) || input.is_list() != (comparison == Comparison::in)) {
        return false;
    }
    if (&field == collection.key) {
        return collection.takes_key(input);
    }
    const auto wanted = filter_type(api, field.type);
    const auto given = filter_type(api, {std::string(input.name())});
    return wanted == given || (wanted == "integer" && given == "number") ||
           (wanted != "boolean" && input.name() == "GraphQLStringOrFloat") ||
           (wanted == "integer" && input.name() == "Decimal");
}

/// Whether `name` says by itself what it compares and how, as `votes_gte` and `tags` do.
bool spells(const Collection& collection, std::string_view name, const FieldDefinition& field,
            Comparison comparison) {
    const auto own = folded(field.name);
    const auto text = folded(name);
    const bool is_key = &field == collection.key;
    if (comparison == Comparison::eq && (is_key ? collection.names_key(name) : text == own)) {
        return true;
    }
    if (comparison == Comparison::in && (is_key ? collection.names_keys(name) : text == own)) {
        return true;
    }
    // `checkIn` is a field of its own, and no condition on `check`.
    if (collection.type->field(name) != nullptr) {
        return false;
    }
    const auto& spelling = spellings.at(static_cast<std::size_t>(comparison));
    return (text.starts_with(own) && is_among(text.substr(own.size()), spelling.operators)) ||
           (comparison == Comparison::in && text == plural(own)) ||
           (!spelling.prefix.empty() && text == std::string(spelling.prefix) + own);
}

}  // namespace

bool is_filter_name(std::string_view name) {
    return is_among(folded(name), filter_names);
}

Slot Scope::slot(const InputValue& input) const {
    Slot made{path, &input};
    made.path.push_back(input.name);
    return made;
}

std::vector<Scope> scopes_of(const Api& api, const Collection& collection,
                             std::span<const InputValue> inputs) {
    constexpr std::size_t max_depth = 2;
    std::vector<Scope> scopes{{{}, inputs, false, false}};
    for (std::size_t index = 0; index < scopes.size(); ++index) {
        const auto outer = scopes[index];
        if (outer.path.size() == max_depth || outer.is_filter) {
            continue;
        }
        for (const auto& input : outer.inputs) {
            const auto& type = api.type_of(input.type);
            const bool is_filter = is_filter_name(input.name);
            if (type.kind == TypeDefinition::Kind::input && !input.type.is_list() &&
                (is_filter || wraps(collection, input))) {
                scopes.push_back({outer.slot(input).path, type.input_fields, is_filter,
                                  outer.is_required || input.is_required()});
            }
        }
    }
    return scopes;
}

std::optional<Slot> find_condition(const Api& api, const Collection& collection, const Scope& scope,
                                   const FieldDefinition& field, Comparison comparison) {
    if (&field == collection.key && collection.filters_by_raw_key && scope.is_filter) {
        return std::nullopt;
    }
    const auto operators = spellings.at(static_cast<std::size_t>(comparison)).operators;
    for (const auto& input : scope.inputs) {
        if (spells(collection, input.name, field, comparison) &&
            takes_value(api, collection, field, input.type, comparison)) {
            return scope.slot(input);
        }
        if (input.type.is_list() || folded(input.name) != folded(field.name)) {
            continue;
        }
        for (const auto& inner : api.type_of(input.type).input_fields) {
            if (is_among(folded(inner.name), operators) &&
                takes_value(api, collection, field, inner.type, comparison)) {
                return Scope{scope.slot(input).path, {}}.slot(inner);
            }
        }
    }
    return std::nullopt;
}

std::optional<KeySlot> find_key(const Api& api, const Collection& collection,
                                std::span<const Scope> scopes, bool many) {
    const auto merit = [](const KeySlot& key) {
        return (key.slot.input->is_required() ? 4 : 0) + (key.scope.path.empty() ? 2 : 0) +
               (key.scope.is_filter ? 1 : 0);
    };
    std::optional<KeySlot> best;
    for (const auto& scope : scopes) {
        if (const auto slot = find_condition(api, collection, scope, *collection.key,
                                             many ? Comparison::in : Comparison::eq)) {
            KeySlot key{*slot, scope, slot->path.size() > scope.path.size() + 1};
            if (!best || merit(key) > merit(*best)) {
                best = std::move(key);
            }
        }
    }
    return best;
}

}  // namespace sheaf::graphql::describe
