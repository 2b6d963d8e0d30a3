#include "schema/schema.hpp"

#include <algorithm>

namespace sheaf::graphql {
namespace {

template <class Definition>
const Definition* definition_named(const std::vector<Definition>& all,
                                   std::string_view name) noexcept {
    const auto found = std::ranges::find(all, name, &Definition::name);
    return found == all.end() ? nullptr : &*found;
}

}  // namespace

std::string_view TypeRef::name() const noexcept {
    std::string_view rest = text;
    rest.remove_prefix(std::min(rest.find_first_not_of('['), rest.size()));
    return rest.substr(0, rest.find_first_of("]!"));
}

TypeRef TypeRef::nullable() const {
    return {text.substr(0, text.size() - (is_non_null() ? 1 : 0))};
}

const InputValue* FieldDefinition::argument(std::string_view wanted) const noexcept {
    return definition_named(arguments, wanted);
}

bool FieldDefinition::has_required_argument() const noexcept {
    return std::ranges::any_of(arguments, &InputValue::is_required);
}

const FieldDefinition* TypeDefinition::field(std::string_view wanted) const noexcept {
    return definition_named(fields, wanted);
}

const InputValue* TypeDefinition::input_field(std::string_view wanted) const noexcept {
    return definition_named(input_fields, wanted);
}

const TypeDefinition* Schema::type(std::string_view name) const noexcept {
    const auto found = types.find(name);
    return found == types.end() ? nullptr : &found->second;
}

}  // namespace sheaf::graphql
