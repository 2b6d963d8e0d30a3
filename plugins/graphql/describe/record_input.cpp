#include "describe/record_input.hpp"

#include <algorithm>

namespace sheaf::graphql::describe {
namespace {

/// The record's field that an input sets, though one may be in snake case and the other not.
const FieldDefinition* field_set_by(const Collection& collection, const InputValue& input) {
    if (const auto* field = collection.type->field(input.name)) {
        return field;
    }
    const auto& fields = collection.type->fields;
    const auto found = std::ranges::find(fields, folded(input.name),
                                         [](const auto& field) { return folded(field.name); });
    return found == fields.end() ? nullptr : &*found;
}

/// Prisma's updates take `{set: value}` where the record has a value.
bool takes_operation(const Api& api, const FieldDefinition* field, const InputValue& input) {
    return field != nullptr && api.is_leaf(field->type) &&
           api.type_of(input.type).input_field("set") != nullptr;
}

std::ptrdiff_t fields_taken(const Api& api, const Collection& collection, const Scope& scope) {
    return std::ranges::count_if(scope.inputs, [&](const InputValue& input) {
        const auto* field = field_set_by(collection, input);
        if (field == nullptr) {
            const auto name = folded(input.name);
            const InputValue relation{name.substr(0, name.size() - 2), {}};
            return name.size() > 2 && name.ends_with("id") &&
                   field_set_by(collection, relation) != nullptr;
        }
        return field != collection.key &&
               (api.is_leaf(field->type) == api.is_leaf(input.type) || api.is_leaf(input.type) ||
                takes_operation(api, field, input));
    });
}

}  // namespace

bool RecordInput::carries(const InputValue& input) const {
    return (!key || key->slot.input != &input) && folded(input.name) != "clientmutationid";
}

std::optional<RecordInput> find_record_input(const Api& api, const Collection& collection,
                                             std::span<const InputValue> inputs) {
    const auto scopes = scopes_of(api, collection, inputs);
    const Scope* best = nullptr;
    std::ptrdiff_t most = 0;
    for (const auto& scope : scopes) {
        if (const auto count = fields_taken(api, collection, scope);
            !scope.is_filter && count > most) {
            best = &scope;
            most = count;
        }
    }
    if (best == nullptr) {
        return std::nullopt;
    }
    return RecordInput{*best, find_key(api, collection, scopes, false),
                       std::ranges::any_of(scopes, &Scope::is_filter)};
}

Arguments record_arguments(const Api& api, const Collection& collection, const RecordInput& input,
                           bool is_element) {
    const auto& scope = input.fields;
    const auto needs_own_pattern = [&](const InputValue& one) {
        const auto* field = field_set_by(collection, one);
        return (field != nullptr && field->name != one.name) || takes_operation(api, field, one);
    };
    const auto holds_key = [&](const InputValue& one) {
        return input.key && !input.has_key_inside() &&
               input.key->slot.path.size() > scope.path.size() &&
               std::ranges::equal(scope.slot(one).path,
                                  std::span(input.key->slot.path).first(scope.path.size() + 1));
    };
    const bool is_inside = input.has_key_inside();
    const bool has_record_shape =
        (is_element || !scope.path.empty()) &&
        std::ranges::none_of(scope.inputs, needs_own_pattern) &&
        std::ranges::none_of(scope.inputs, holds_key) &&
        (!is_inside || input.key->slot.input->name == collection.key->name);

    Arguments arguments;
    if (input.key && !(has_record_shape && is_inside)) {
        arguments.put(input.key->slot.path, "$key");
    }
    const auto is_required_key = [&](const InputValue& one) {
        return one.name == collection.key->name && one.is_required();
    };
    if (has_record_shape) {
        const bool with_key =
            is_inside || (input.key && std::ranges::any_of(scope.inputs, is_required_key));
        arguments.put(scope.path, with_key ? "$item" : "$fields");
        return arguments;
    }
    for (const auto& one : scope.inputs) {
        const auto* field = field_set_by(collection, one);
        auto path = scope.slot(one).path;
        if (!input.carries(one) || holds_key(one) || arguments.reaches(path)) {
            continue;
        }
        if (field == collection.key) {
            if (input.key && one.is_required()) {
                arguments.put(path, "$key");
            }
            continue;
        }
        if (takes_operation(api, field, one)) {
            path.emplace_back("set");
        }
        arguments.put(path, "$fields." + (field != nullptr ? field->name : one.name));
    }
    return arguments;
}

}  // namespace sheaf::graphql::describe
