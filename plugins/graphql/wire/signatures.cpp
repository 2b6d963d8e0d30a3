#include "wire/signatures.hpp"

#include "mapping/syntax.hpp"
#include "schema/payload.hpp"

#include <algorithm>

namespace sheaf::graphql {
namespace {

const FieldDefinition* field_in(const Schema& schema, std::string_view type,
                                std::string_view name) {
    const auto* definition = schema.type(type);
    return definition != nullptr ? definition->field(name) : nullptr;
}

/// Whether the collection's reads give records of this type.
bool is_record_type(const Schema& schema, const Mapping& mapping, std::string_view wanted) {
    const auto routes = mapping.routes();
    return std::ranges::any_of(routes, [&](const Route* route) {
        std::string_view type = schema.query;
        const auto descend = [&](const std::vector<std::string>& names) {
            for (const auto& name : names) {
                const auto* field = field_in(schema, type, name);
                type = field != nullptr ? field->type.name() : "";
            }
        };
        descend(route->path);
        type = route->member.empty() ? type : route->member;
        descend(route->result);
        return !route->writes() && type == wanted;
    });
}

std::string member_for(const Schema& schema, const Mapping& mapping, const Route& route,
                       const TypeDefinition& type) {
    if (!route.member.empty() || !type.is_abstract()) {
        return route.member;
    }
    if (!route.result.empty()) {
        return type.field(route.result.front()) != nullptr
                   ? ""
                   : result_member(schema, type, route.result.front());
    }
    const bool needs_member = !route.selection.empty() && route.selection != "__typename" &&
                              route.selection.find("...") == std::string::npos;
    return needs_member && type.kind == TypeDefinition::Kind::union_of
               ? result_member(schema, type, mapping.key_field)
               : "";
}

/// Whether a payload could say "rejected" in a way of its own, as with `status` or a count.
bool may_hold_status(const Schema& schema, const Mapping& mapping, const TypeDefinition& type) {
    return std::ranges::any_of(type.fields, [&](const FieldDefinition& field) {
        const auto* own = schema.type(field.type.name());
        return (own == nullptr || own->is_leaf()) && field.type.name() != "ID" &&
               field.name != "clientMutationId" && !mapping.selects(field.name);
    });
}

void add_payload(Signature& signature, const Schema& schema, const Mapping& mapping,
                 const Route& route, const TypeDefinition& type) {
    const auto member = member_for(schema, mapping, route, type);
    auto failures = route.error_fields.value_or("");
    const bool may_report = route.writes() ? !is_record_type(schema, mapping, type.name)
                                           : type.kind == TypeDefinition::Kind::union_of;
    if (!route.error_fields && may_report) {
        const bool is_record = is_record_type(schema, mapping, member);
        failures = error_fields(schema, type, is_record ? "" : member,
                                route.result.empty() ? "" : route.result.front());
    }
    signature.selection = route.selection_set(member, failures);
    if (signature.selection.empty()) {
        signature.selection = "{__typename}";
    }
    signature.has_payload = !failures.empty() || !route.user_errors.empty() || type.is_abstract();
    signature.shows_failure = !failures.empty() || !route.result.empty() || !may_report ||
                              !route.writes() || !may_hold_status(schema, mapping, type);
}

}  // namespace

Signature signature_in(const Schema& schema, const Mapping& mapping, const Route& route) {
    const auto mismatch = [&](const std::string& what) {
        return Error(ErrorCode::config,
                     "the option " + route.pointer + " does not fit the server's schema: " + what);
    };
    auto signature = route.declared;
    std::string_view type = route.writes() ? schema.mutation : schema.query;
    bool non_null = true;
    for (std::size_t depth = 0; depth < route.path.size(); ++depth) {
        const auto& name = route.path[depth];
        const auto* field = field_in(schema, type, name);
        if (field == nullptr) {
            const auto* root = route.writes() ? "there is no mutation " : "there is no query ";
            throw mismatch((depth == 0 ? root : route.path[depth - 1] + " has no field ") + name);
        }
        for (std::size_t index = 0; index < route.arguments.size(); ++index) {
            const auto& argument = route.arguments[index];
            if (argument.depth != depth || !signature.types[index].empty()) {
                continue;
            }
            const auto* known = field->argument(argument.name);
            if (known == nullptr || !is_type(known->type.text)) {
                throw mismatch(name + " has no argument " + argument.name);
            }
            signature.types[index] = known->type.text;
        }
        type = field->type.name();
        non_null = non_null && field->type.is_non_null();
    }
    signature.non_null = signature.non_null.value_or(non_null);
    signature.shows_failure = true;
    if (const auto* own = schema.type(type); own != nullptr && !own->is_leaf()) {
        add_payload(signature, schema, mapping, route, *own);
    }
    return signature;
}

}  // namespace sheaf::graphql
